(* The product converse: a check, and the theorem that the check proves a line. *)
Require Import List ZArith QArith Qpower Qminmax Lia Lqa.
Require Import Statement Sums Lines Rounding Arithmetic.
Require Import Concave Vectors Lattices Shares Cells Scores.
Import ListNotations.

(* What a certificate supplies. None of it is trusted: bad hints only make the check fail. *)
Record cell := {
  demands : list nat;     (* at least so many letters of each group *)
  output : list Q;        (* the distribution Q *)
  places : list (list Z); (* for each input and output, the lattice point under Q / W *)
  lattice_of : lattice;
  index : Z;              (* gamma is this point of the coarsest lattice *)
}.
Record hints := { groups : list (list nat); cells : list cell }.

Definition output_at (c : cell) (b : nat) : Q := nth b (output c) 0.
Definition gamma (c : cell) : Q := coarse_ratio (lattice_of c) ^ index c.
Definition over_gamma (c : cell) : Q :=
  over_power power_bits (coarse_ratio (lattice_of c)) (index c).

Section Witness.
  Variables (W : channel) (n : nat).

  Definition letters (c : cell) : nat -> letter :=
    letter_of W (output_at c) (fun a b => nth b (nth a (places c) []) 0%Z).

  Definition is_sound_cell (c : cell) : bool :=
    Qlt_bool 1 (ratio (lattice_of c)) && forallb (Qle_bool 0) (output c)
    && Qle_bool (reduced_sum (map (output_at c) (seq 0 (outputs W)))) 1.

  Record sound_cell (c : cell) : Prop := {
    ratio_ok : 1 < ratio (lattice_of c);
    signs_ok : forall b, 0 <= output_at c b;
    mass_ok : sum (seq 0 (outputs W)) (output_at c) <= 1;
  }.

  Lemma is_sound_cell_ok c : is_sound_cell c = true -> sound_cell c.
  Proof.
    intros [[Hratio Hsigns]%andb_prop Hmass%Qle_bool_iff]%andb_prop. split.
    - now apply Qlt_bool_ok.
    - intros b. unfold output_at.
      destruct (nth_in_or_default b (output c) 0) as [Hin | ->]; [| easy].
      now apply Qle_bool_iff, (proj1 (forallb_forall _ _) Hsigns).
    - now rewrite reduced_sum_ok, sum_map in Hmass.
  Qed.

  Lemma gamma_positive c : sound_cell c -> 0 < gamma c.
  Proof. intros Hc. apply Qpower_0_lt, coarse_ratio_positive, Hc. Qed.

  (* Are the cells sound, and is the sum of their gammas at most b? *)
  Definition witness_passes (all : list cell) (b : Q) : bool :=
    is_stochastic W && forallb is_sound_cell all
    && Qle_bool (sum all over_gamma) b.

  Lemma witness_passes_ok all b : witness_passes all b = true ->
    stochastic W /\ (forall c, In c all -> sound_cell c) /\ sum all gamma <= b.
  Proof.
    intros [[HW%is_stochastic_ok Hcells]%andb_prop Hsum%Qle_bool_iff]%andb_prop.
    assert (Hsound : forall c, In c all -> sound_cell c).
    { intros c Hc. now apply is_sound_cell_ok, (proj1 (forallb_forall _ _) Hcells). }
    split; [easy | split; [easy |]]. eapply Qle_trans; [apply sum_le | exact Hsum].
    intros c Hc%Hsound. apply over_power_ok, coarse_ratio_positive, Hc.
  Qed.

  (* It is enough that each message has a score of at least a for one cell's own thresholds. *)
  Theorem line_from_cells all M (P : nat -> word -> Q) decode a b :
    (M >= 1)%nat -> (forall m y, 0 <= P m y) ->
    (forall c, In c all -> sound_cell c) -> sum all gamma <= b ->
    (forall m, (m < M)%nat ->
       a <= 0 \/ exists c, In c all /\ a <= score W (output_at c) n (P m) (gamma c)) ->
    above a b (rational M)
      (sum (seq 0 M) (fun m =>
         sum (words (outputs W) n) (fun y => if decode y =? m then 0 else P m y)) / rational M).
  Proof.
    intros HM HP Hsound Hsum Hscores.
    set (own := fun y c => gamma c * q_word (output_at c) y).
    assert (Hown : forall y c, In c all -> 0 <= own y c).
    { intros y c Hc%Hsound. apply Qmult_le_0_compat.
      - now apply Qlt_le_weak, gamma_positive.
      - apply q_word_nonneg, Hc. }
    apply (one_shot _ M P (fun y => sum all (own y))); auto using sum_nonneg.
    - rewrite sum_swap. eapply Qle_trans; [apply sum_le | exact Hsum].
      intros c Hc%Hsound. unfold own. rewrite sum_scale.
      generalize (gamma_positive c Hc) (q_word_sum W _ (signs_ok c Hc) n (mass_ok c Hc)). nra.
    - intros m [Ha | (c & Hc & Ha)]%Hscores; (eapply Qle_trans; [exact Ha |]).
      + apply sum_nonneg. intros y _. apply Q.min_glb; auto using sum_nonneg.
      + apply sum_le. intros y _. apply Q.min_le_compat_l, (sum_at_least all (own y)); auto.
  Qed.

  (* Does a vector have a value of at least a at a cell's gamma? *)
  Definition reaches {A} (a : Q) (c : cell) (v : vector A) : bool :=
    Qle_bool a (computed_value (parts (lattice_of c)) v (index c)).

  Lemma reaches_ok {A} a c (v : vector A) f :
    reaches a c v = true -> below (parts (lattice_of c)) (coarse_ratio (lattice_of c)) v f ->
    a <= f (gamma c).
  Proof.
    intros Ha%Qle_bool_iff Hv. rewrite computed_value_ok in Ha.
    eapply Qle_trans; [exact Ha | apply Hv].
  Qed.
End Witness.

Section Check.
  Variables (A : arithmetic) (W : channel) (n : nat) (h : hints).
  Notation alphabet := (seq 0 (inputs W)).

  Definition cell_vector (c : cell) : vector A :=
    let lat := lattice_of c in
    run lat (letters W c) alphabet (groups h) (demands c) n (start_vector lat).

  Definition scores_pass (a : Q) : bool :=
    forallb (member (concat (groups h))) alphabet
    && covered n (length (groups h)) (map demands (cells h)) n
    && forallb (fun c => reaches a c (cell_vector c)) (cells h).

  (* Is every score at least a, and the sum of the thresholds at most b? *)
  Definition check (a b : Q) : bool :=
    witness_passes W (cells h) b && (if Qle_bool a 0 then true else scores_pass a).

  Lemma scores_pass_ok a x :
    stochastic W -> (forall c, In c (cells h) -> sound_cell W c) ->
    scores_pass a = true -> In x (words (inputs W) n) ->
    exists c, In c (cells h) /\ a <= score W (output_at c) n (chance W x) (gamma c).
  Proof.
    intros HW Hsound [[Hgroups Hcovered]%andb_prop Hreach]%andb_prop [Hn Hx]%in_words.
    destruct (covered_ok n (groups h) _ _ x Hcovered) as (d & Hd & Hmeets); [lia | |].
    { intros letter Hin%Hx. now apply member_ok, (proj1 (forallb_forall _ _) Hgroups). }
    apply in_map_iff in Hd as (c & <- & Hc). exists c. split; [easy |].
    apply (proj1 (forallb_forall _ _) Hreach) in Hc as Hreaches. apply Hsound in Hc.
    unfold cell_vector in Hreaches. rewrite <- Hn in Hreaches |- *.
    eapply Qle_trans; [| apply word_score; [easy | apply Hc | now apply (gamma_positive W)]].
    apply (reaches_ok _ _ _ _ Hreaches).
    apply (run_ok _ _ _ (ratio_ok W c Hc) _ _ []); auto using concave_capped.
    apply start_vector_ok, Hc.
  Qed.

  Theorem sound a b : check a b = true -> every_code W n (above a b).
  Proof.
    intros [(HW & Hsound & Hsum)%witness_passes_ok Hscores]%andb_prop.
    split; [easy |]. intros M encode decode HM Hcode.
    apply (line_from_cells W n (cells h) M (fun m => chance W (encode m)));
      auto using chance_nonneg.
    intros m Hx%Hcode. destruct (Qle_bool a 0) eqn:Ha.
    - left. now apply Qle_bool_iff.
    - right. now apply scores_pass_ok.
  Qed.
End Check.
