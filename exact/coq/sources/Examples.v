(* The definitions of Statement.v are not vacuous, and give the numbers that one expects. *)
Require Import List QArith Lia.
Require Import Statement.
Require Sums Lines Arithmetic Types.
Import ListNotations.

(* The binary symmetric channel flips each bit with chance 1/10. *)
Definition bsc : channel := [ [9/10; 1/10]; [1/10; 9/10] ].

(* The repetition code sends its bit three times, and decodes by majority. *)
Definition repetition (m : nat) : word := [m; m; m].
Definition majority (y : word) : nat := if 2 <=? list_sum y then 1%nat else 0%nat.

Example repetition_is_a_code : forall m, (m < 2)%nat -> In (repetition m) (words (inputs bsc) 3).
Proof. intros [| [| m]] Hm; [simpl; tauto | simpl; tauto | lia]. Qed.

(* It fails when two or three bits flip. *)
Example repetition_error :
  average_error bsc 3 2 repetition majority == 3 * (1/10)^2 * (9/10) + (1/10)^3.
Proof. now vm_compute. Qed.

(* That is 0.028, and no code does better. So the repetition code meets its bound. *)
Example repetition_is_best : every_code bsc 3 (fun M error => M >= 2 -> error >= 0.028).
Proof.
  pose (hints := Types.Build_hints 10 1 [O; O] [(9, 0)%N]).
  apply (Lines.weaken (Types.sound Arithmetic.plain bsc 3 hints 0.064 0.072 eq_refl)).
  now apply Lines.error_claim.
Qed.

(* A claim that is any stronger is false. *)
Example no_more_is_true least :
  every_code bsc 3 (fun M error => M >= 2 -> error >= least) -> least <= 0.028.
Proof.
  intros [_ Hclaim]. apply Qle_trans with (average_error bsc 3 2 repetition majority).
  - apply Hclaim; [lia | exact repetition_is_a_code | easy].
  - now vm_compute.
Qed.

(* Nothing is true of a matrix whose rows are not distributions. *)
Example not_a_channel n claim : ~ every_code [ [1/2; 1/3] ] n claim.
Proof. intros [[_ Hrows] _]. now destruct (Hrows _ (or_introl eq_refl)) as (_ & _ & Hsum). Qed.
