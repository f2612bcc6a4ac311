(* Arithmetic on the machine's 63-bit integers, from the library Bignums. *)
Require Import ZArith Lia.
From Bignums Require Import BigN.
Require Import Arithmetic.

Definition to_N (x : bigN) : N := Z.to_N (BigN.to_Z x).

Lemma to_N_ok x : Z.of_N (to_N x) = BigN.to_Z x.
Proof. apply Z2N.id, BigN.spec_pos. Qed.

Lemma of_N_ok k : to_N (BigN.of_N k) = k.
Proof. apply N2Z.inj. now rewrite to_N_ok, BigN.spec_of_N. Qed.

Lemma add_ok x y : to_N (BigN.add x y) = (to_N x + to_N y)%N.
Proof. apply N2Z.inj. now rewrite N2Z.inj_add, !to_N_ok, BigN.spec_add. Qed.

Lemma sub_ok x y : to_N (BigN.sub x y) = (to_N x - to_N y)%N.
Proof. apply N2Z.inj. now rewrite N2Z.inj_sub_max, !to_N_ok, BigN.spec_sub. Qed.

Lemma mul_ok x y : to_N (BigN.mul x y) = (to_N x * to_N y)%N.
Proof. apply N2Z.inj. now rewrite N2Z.inj_mul, !to_N_ok, BigN.spec_mul. Qed.

Lemma div_ok x y : to_N (BigN.div x y) = (to_N x / to_N y)%N.
Proof. apply N2Z.inj. now rewrite N2Z.inj_div, !to_N_ok, BigN.spec_div. Qed.

Lemma leb_ok x y : BigN.leb x y = (to_N x <=? to_N y)%N.
Proof. rewrite BigN.spec_leb, <- !to_N_ok. unfold Z.leb, N.leb. now rewrite N2Z.inj_compare. Qed.

Definition fast : arithmetic :=
  {| value_of_N := of_N_ok; value_plus := add_ok; value_minus := sub_ok; value_times := mul_ok;
     value_quotient := div_ok; value_at_most := leb_ok |}.
