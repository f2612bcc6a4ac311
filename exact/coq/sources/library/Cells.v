(* The input letters are put into groups. A cell demands at least so many letters of each group.
   This file tests that some cells cover every word, and finds a vector for one cell. *)
Require Import List ZArith QArith Lia Permutation.
Require Import Statement Arithmetic Concave Vectors Lattices Shares.
Import ListNotations.
Local Open Scope nat_scope.

Definition member (group : list nat) (a : nat) : bool := existsb (Nat.eqb a) group.

Lemma member_ok group a : member group a = true -> In a group.
Proof. now intros (a' & Hin & ->%Nat.eqb_eq)%existsb_exists. Qed.

Definition inside (group : list nat) (x : word) : word := filter (member group) x.
Definition outside (group : list nat) (x : word) : word :=
  filter (fun a => negb (member group a)) x.

Lemma inside_or_outside group x : Permutation x (inside group x ++ outside group x).
Proof.
  induction x as [| a x IH]; [easy |]. simpl.
  destruct (member group a); simpl; auto using Permutation_cons_app.
Qed.

(* The word x meets the demands. A letter in two groups counts only for the first of them. *)
Fixpoint meets (groups : list (list nat)) (demands : list nat) (x : word) : Prop :=
  match groups with
  | [] => True
  | group :: others =>
      hd 0 demands <= length (inside group x) /\ meets others (tl demands) (outside group x)
  end.

(* Covering. A word that meets no cell's demands still meets none if its count for a group grows
   until it is just under some demand, or is n. So we try only those counts.
   [missing] is how far the counts so far are from n. *)
Definition candidates (n : nat) (cells : list (list nat)) : list nat :=
  n :: map (fun demands => hd 0 demands - 1) cells.

Definition satisfied_by (count : nat) (cells : list (list nat)) : list (list nat) :=
  filter (fun demands => hd 0 demands <=? count) cells.

Fixpoint covered (n groups : nat) (cells : list (list nat)) (missing : nat) : bool :=
  match groups with
  | O => (0 <? missing) || (0 <? length cells)
  | S fewer =>
      let rest_is_covered count :=
        covered n fewer (map (@tl _) (satisfied_by count cells)) (missing - count) in
      forallb rest_is_covered (nodup Nat.eq_dec (candidates n cells))
  end.

Lemma grow_count n count cells : count <= n ->
  exists grown, In grown (candidates n cells) /\ count <= grown /\
    forall demands, In demands cells -> hd 0 demands <= grown -> hd 0 demands <= count.
Proof.
  intros Hcount. induction cells as [| cell cells (grown & Hin & Hgrown & Hsame)].
  { exists n. now repeat split; [left | |]. }
  assert (count < hd 0 cell <= grown \/ ~ count < hd 0 cell <= grown) as [Hnew | Hold] by lia.
  - exists (hd 0 cell - 1). repeat split; [now right; left | lia |].
    intros demands [<- | Hdemands] Hmet; [lia |]. apply Hsame; [easy | lia].
  - exists grown. repeat split; [simpl in *; tauto | easy |].
    intros demands [<- | Hdemands] Hmet; [lia | auto].
Qed.

Theorem covered_ok n groups : forall cells missing x,
  covered n (length groups) cells missing = true ->
  missing <= length x <= n -> incl x (concat groups) ->
  exists demands, In demands cells /\ meets groups demands x.
Proof.
  induction groups as [| group others IH]; intros cells missing x Hcovered Hlength Hletters.
  { apply incl_l_nil in Hletters as ->. simpl in Hlength. replace missing with 0 in Hcovered by lia.
    destruct cells as [| demands cells]; [easy |]. exists demands. now split; [left |]. }
  rewrite (Permutation_length (inside_or_outside group x)), app_length in Hlength.
  destruct (grow_count n (length (inside group x)) cells)
    as (grown & Hin & Hgrown & Hsame); [lia |].
  apply (nodup_In Nat.eq_dec), (proj1 (forallb_forall _ _) Hcovered) in Hin.
  destruct (IH _ _ (outside group x) Hin) as (later & Hlater & Hmeets); [lia | |].
  - intros a [[Ha | Ha]%Hletters%in_app_or Hout]%filter_In; [| easy].
    enough (member group a = true) as Hmember by now rewrite Hmember in Hout.
    apply existsb_exists. exists a. now rewrite Nat.eqb_refl.
  - apply in_map_iff in Hlater as (demands & <- & [Hcell Hmet%Nat.leb_le]%filter_In).
    exists demands. simpl. auto.
Qed.

Section OneCell.
  Context {A : arithmetic}.
  Variables (lat : lattice) (letter_of : nat -> letter) (alphabet : list nat).
  Hypothesis ratio_over_one : (1 < ratio lat)%Q.
  Notation below := (below (parts lat) (coarse_ratio lat)).

  (* Fill the positions demanded for each group, and then the free ones with any letters. *)
  Fixpoint run (groups : list (list nat)) (demands : list nat) (free : nat) (v : vector A) :=
    match groups with
    | [] => fill lat (map letter_of alphabet) free v
    | group :: others =>
        let demanded := hd 0 demands in
        run others (tl demands) (free - demanded) (fill lat (map letter_of group) demanded v)
    end.

  (* [spare] holds the letters of earlier groups that were not demanded. *)
  Theorem run_ok groups : forall demands spare x v f,
    concave f -> below v f -> meets groups demands x -> incl (spare ++ x) alphabet ->
    below (run groups demands (length (spare ++ x)) v) (means (map letter_of (spare ++ x)) f).
  Proof.
    induction groups as [| group others IH]; intros demands spare x v f Hf Hv Hmeets Hletters.
    { rewrite <- (map_length letter_of). apply fill_ok; auto using incl_map. }
    destruct Hmeets as [Henough Hmeets]. cbn [run].
    set (taken := firstn (hd 0 demands) (inside group x)).
    set (kept := skipn (hd 0 demands) (inside group x)).
    assert (Hsplit : inside group x = taken ++ kept) by (symmetry; apply firstn_skipn).
    assert (Hperm : Permutation (spare ++ x) (((spare ++ kept) ++ outside group x) ++ taken)).
    { rewrite (inside_or_outside group x) at 1. rewrite Hsplit, <- !app_assoc.
      apply Permutation_app_head. rewrite (app_assoc kept). apply Permutation_app_comm. }
    rewrite <- (firstn_length_le _ Henough). fold taken.
    rewrite (Permutation_length Hperm), app_length, Nat.add_sub.
    eapply below_le; [now apply coarse_ratio_positive | |].
    { apply means_permuted; [easy |]. symmetry. apply Permutation_map, Hperm. }
    rewrite map_app, means_app. apply IH; auto using concave_means.
    - rewrite <- (map_length letter_of). apply fill_ok; try easy. apply incl_map. intros a Ha.
      assert (Hinside : In a (inside group x)) by (rewrite Hsplit; apply in_or_app; now left).
      now apply filter_In in Hinside as [_ Hmember%member_ok].
    - intros a Ha. apply Hletters. rewrite Hperm. apply in_or_app. now left.
  Qed.
End OneCell.
