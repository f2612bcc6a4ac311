(* A share is a set of letters, and a number of positions that they fill in any way.
   We find one vector that is below the mean for every way to fill them. *)
Require Import List ZArith QArith Lia Lqa Permutation.
Require Import Statement Sums Arithmetic Concave Vectors Lattices.
Import ListNotations.

(* In a word of more than k times as many positions as there are letters, some letter comes
   more than k times. *)
Lemma pigeonhole {T} k (letters : list T) : forall word,
  incl word letters -> (k * length letters < length word)%nat ->
  exists l rest, In l letters /\ Permutation word (repeat l (S k) ++ rest).
Proof.
  induction letters as [| l others IH]; intros word Hword Hlong.
  { apply incl_l_nil in Hword as ->. simpl in Hlong. lia. }
  apply gather in Hword as (j & rest & Hperm & Hrest). destruct (le_lt_dec j k) as [Hfew | Hmany].
  - rewrite (Permutation_length Hperm), app_length, repeat_length in Hlong. simpl in Hlong.
    destruct (IH rest Hrest) as (l' & rest' & Hin & Hperm'); [lia |].
    exists l', (repeat l j ++ rest'). split; [now right |].
    rewrite Hperm, Hperm'. apply Permutation_app_swap_app.
  - exists l, (repeat l (j - S k) ++ rest). split; [now left |].
    rewrite app_assoc, <- repeat_app. now replace (S k + (j - S k))%nat with j by lia.
Qed.

(* So a word has a block of 2^e equal letters, for this e. *)
Definition exponent (letters positions : nat) : nat := Nat.log2 (S ((positions - 1) / letters)).

Lemma find_block {T} (letters word : list T) : incl word letters -> word <> [] ->
  exists l rest, In l letters /\
    Permutation word (repeat l (2 ^ exponent (length letters) (length word)) ++ rest).
Proof.
  intros Hword Hsome. unfold exponent. set (k := ((length word - 1) / length letters)%nat).
  destruct word as [| a word]; [easy |].
  assert (Hletters : length letters <> O)
    by (destruct letters; [destruct (Hword a); now left | easy]).
  assert (Hk := Nat.mul_div_le (length (a :: word) - 1) _ Hletters). fold k in Hk.
  destruct (Nat.log2_spec (S k)) as [Hlog _]; [lia |].
  destruct (2 ^ Nat.log2 (S k))%nat as [| size] eqn:Hsize; [now apply Nat.pow_nonzero in Hsize |].
  apply pigeonhole; [easy |]. cbn [length] in *. nia.
Qed.

Definition same_letter (k l : letter) : {k = l} + {k <> l}.
Proof. repeat decide equality. Defined.

Record lattice := {
  ratio : Q;        (* of the finest lattice, on which single letters are spread *)
  doublings : nat;  (* how often it is coarsened *)
  parts : positive; (* masses are rounded down to multiples of 1 / parts *)
  width : N;        (* how many points the start has *)
}.

Section Shares.
  Context {A : arithmetic}.
  Variable lat : lattice.
  Hypothesis ratio_over_one : 1 < ratio lat.
  Notation vector := (vector A).

  Definition coarse_ratio : Q := coarsest (ratio lat) (doublings lat).
  Notation below := (below (parts lat) coarse_ratio).

  Lemma coarse_ratio_over_one : 1 < coarse_ratio.
  Proof.
    unfold coarse_ratio. revert ratio_over_one. generalize (ratio lat).
    induction (doublings lat) as [| fewer IH]; intros r Hr; [easy | apply IH; nra].
  Qed.

  Lemma coarse_ratio_positive : 0 < coarse_ratio.
  Proof. generalize coarse_ratio_over_one. lra. Qed.

  Definition start_vector : vector := start (parts lat) coarse_ratio (N.to_nat (width lat)).

  Lemma start_vector_ok : below start_vector capped.
  Proof. apply start_ok, coarse_ratio_over_one. Qed.

  Definition blocks_of (largest : nat) (l : letter) : list vector :=
    blocks (parts lat) largest false (ratio lat) (doublings lat) (spread (parts lat) (ratio lat) l).

  (* One step: an adversary fills a block of 2^e positions with the worst of some letters. *)
  Fixpoint worst (tables : list (list vector)) (e : nat) (v : vector) : vector :=
    match tables with
    | [] => empty
    | table :: others =>
        let option := convolved (parts lat) (nth e table empty) v in
        match others with [] => option | _ => lesser option (worst others e v) end
    end.

  Lemma worst_ok largest e v f l letters : concave f -> below v f -> In l letters ->
    below (worst (map (blocks_of largest) letters) e v) (means (repeat l (2 ^ e)) f).
  Proof.
    intros Hf Hv.
    assert (Hown : below (convolved (parts lat) (nth e (blocks_of largest l) empty) v)
                         (means (repeat l (2 ^ e)) f)).
    { apply convolved_below; auto using coarse_ratio_positive.
      rewrite <- (Nat.mul_1_r (2 ^ e)). apply blocks_ok, spread_ok; lra. }
    induction letters as [| k [| k' others] IH]; [easy | now intros [-> | []] |].
    intros [-> | Hin] i.
    - eapply Qle_trans; [apply (proj1 (lesser_ok _ _ _ i)) | apply Hown].
    - eapply Qle_trans; [apply (proj2 (lesser_ok _ _ _ i)) | now apply IH].
  Qed.

  (* Cut the positions into blocks. The largest block is applied last, where the adversary
     knows least. [fuel] only shows Coq that the recursion ends. *)
  Fixpoint fill_blocks (tables : list (list vector)) (fuel positions : nat) (v : vector) : vector :=
    match positions, fuel with
    | O, _ => v
    | _, O => empty
    | _, S less =>
        let e := exponent (length tables) positions in
        worst tables e (fill_blocks tables less (positions - 2 ^ e) v)
    end.

  Lemma fill_blocks_ok largest letters v f : concave f -> below v f ->
    forall fuel word, incl word letters ->
    below (fill_blocks (map (blocks_of largest) letters) fuel (length word) v) (means word f).
  Proof.
    intros Hf Hv. induction fuel as [| less IH]; intros [| a others] Hword; try exact Hv.
    { apply empty_below; auto using coarse_ratio_positive, concave_means. }
    cbn [fill_blocks length]. rewrite map_length.
    change (S (length others)) with (length (a :: others)).
    destruct (find_block letters (a :: others) Hword) as (l & rest & Hl & Hperm); [easy |].
    set (e := exponent _ _) in *.
    rewrite (Permutation_length Hperm), app_length, repeat_length, Nat.add_comm, Nat.add_sub.
    eapply below_le; [apply coarse_ratio_positive | |].
    { apply means_permuted; [easy |]. symmetry. exact Hperm. }
    rewrite means_app. apply worst_ok; auto using concave_means.
    apply IH. intros k Hk. apply Hword. rewrite Hperm. apply in_or_app. now right.
  Qed.

  Definition fill (letters : list letter) (positions : nat) (v : vector) : vector :=
    let different := nodup same_letter letters in
    let tables := map (blocks_of (exponent (length different) positions)) different in
    fill_blocks tables positions positions v.

  Theorem fill_ok letters word v f : concave f -> below v f -> incl word letters ->
    below (fill letters (length word) v) (means word f).
  Proof.
    intros Hf Hv Hword. apply fill_blocks_ok; try easy. intros l Hl. now apply nodup_In, Hword.
  Qed.
End Shares.
