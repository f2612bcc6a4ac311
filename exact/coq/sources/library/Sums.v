(* Facts about finite sums, about words, and about stochastic matrices. *)
Require Import List QArith Lia Lqa Permutation.
Require Import Statement.
Import ListNotations.

Section OneList.
  Context {A : Type}.
  Implicit Types (items : list A) (f g : A -> Q).

  Lemma sum_le items f g : (forall a, In a items -> f a <= g a) -> sum items f <= sum items g.
  Proof. induction items; simpl; intros; [lra | apply Qplus_le_compat; auto]. Qed.

  Lemma sum_eq items f g : (forall a, In a items -> f a == g a) -> sum items f == sum items g.
  Proof. induction items; simpl; intros; [reflexivity | apply Qplus_comp; auto]. Qed.

  Lemma sum_same items f g : (forall a, In a items -> f a = g a) -> sum items f = sum items g.
  Proof. induction items; simpl; intros; f_equal; auto. Qed.

  Lemma sum_zero items f : (forall a, In a items -> f a == 0) -> sum items f == 0.
  Proof. induction items; simpl; intros H; [| rewrite H, IHitems by auto]; reflexivity. Qed.

  Lemma sum_nonneg items f : (forall a, In a items -> 0 <= f a) -> 0 <= sum items f.
  Proof. intros H. rewrite <- (sum_zero items (fun _ => 0)) by reflexivity. now apply sum_le. Qed.

  Lemma sum_at_least items f a :
    (forall a, In a items -> 0 <= f a) -> In a items -> f a <= sum items f.
  Proof.
    induction items as [| first others IH]; simpl; intros Hsigns Hin; [easy |].
    assert (0 <= f first) by auto. assert (0 <= sum others f) by auto using sum_nonneg.
    destruct Hin as [<- | Hin%IH]; auto; lra.
  Qed.

  Lemma sum_plus items f g : sum items (fun a => f a + g a) == sum items f + sum items g.
  Proof. induction items; simpl; lra. Qed.

  Lemma sum_scale items c f : sum items (fun a => c * f a) == c * sum items f.
  Proof. induction items; simpl; lra. Qed.

  Lemma sum_app items more f : sum (items ++ more) f == sum items f + sum more f.
  Proof. induction items; simpl; lra. Qed.

  Lemma sum_constant items c : sum items (fun _ => c) == rational (length items) * c.
  Proof.
    unfold rational. induction items as [| a items IH]; [simpl; ring |].
    cbn [sum length]. rewrite IH, Nat2Z.inj_succ, <- Z.add_1_l, inject_Z_plus. ring.
  Qed.
End OneList.

Lemma sum_map {A B} (g : A -> B) items f : sum (map g items) f = sum items (fun a => f (g a)).
Proof. induction items; simpl; congruence. Qed.

Lemma sum_flat_map {A B} (g : A -> list B) items f :
  sum (flat_map g items) f == sum items (fun a => sum (g a) f).
Proof. induction items; simpl; [| rewrite sum_app]; lra. Qed.

Lemma sum_swap {A B} (rows : list A) (columns : list B) f :
  sum rows (fun a => sum columns (fun b => f a b))
  == sum columns (fun b => sum rows (fun a => f a b)).
Proof.
  induction rows as [| a rows IH]; simpl.
  - now rewrite sum_zero.
  - now rewrite sum_plus, IH.
Qed.

Lemma sum_first_apart j f : sum (seq 0 (S j)) f = f O + sum (seq 0 j) (fun i => f (S i)).
Proof. simpl. now rewrite <- seq_shift, sum_map. Qed.

Lemma rational_positive M : (M >= 1)%nat -> 0 < rational M.
Proof. unfold Qlt; simpl; lia. Qed.

(* Words. *)

Lemma sum_words letters n f :
  sum (words letters (S n)) f
  == sum (seq 0 letters) (fun b => sum (words letters n) (fun y => f (b :: y))).
Proof. simpl. rewrite sum_flat_map. apply sum_eq; intros. now rewrite sum_map. Qed.

(* [words] holds just the words that its name promises. *)
Lemma in_words letters n : forall x,
  In x (words letters n) <-> length x = n /\ incl x (seq 0 letters).
Proof.
  induction n as [| n IH]; intros x; simpl; split.
  - intros [<- | []]. auto using incl_nil_l.
  - intros [->%length_zero_iff_nil _]. auto.
  - intros (a & Ha & (y & <- & [<- Hy]%IH)%in_map_iff)%in_flat_map. auto using incl_cons.
  - destruct x as [| a x]; intros [[= Hn] [Ha Hx]%incl_cons_inv] || intros [[=] _].
    apply in_flat_map. exists a. split; [| apply in_map, IH]; auto.
Qed.

(* The copies of one letter can be moved to the front of a word. *)
Lemma gather {T} (p : T) others word : incl word (p :: others) ->
  exists j rest, Permutation word (repeat p j ++ rest) /\ incl rest others.
Proof.
  induction word as [| a word IH].
  { exists O, []. auto using incl_nil_l. }
  intros [Ha (j & rest & Hperm & Hrest)%IH]%incl_cons_inv. destruct Ha as [<- | Ha].
  - exists (S j), rest. simpl. auto.
  - exists j, (a :: rest). auto using Permutation_cons_app, incl_cons.
Qed.

(* A test for stochastic matrices. Fractions are reduced as they are added, to stay short. *)

Definition reduced_sum (items : list Q) : Q := fold_right (fun p s => Qred (p + s)) 0 items.

Lemma reduced_sum_ok items : reduced_sum items == sum items (fun p => p).
Proof.
  induction items; cbn [reduced_sum fold_right sum]; [| rewrite Qred_correct, <- IHitems]; easy.
Qed.

Definition is_distribution (letters : nat) (row : list Q) : bool :=
  (length row =? letters) && forallb (Qle_bool 0) row && Qeq_bool (reduced_sum row) 1.

Definition is_stochastic (W : channel) : bool :=
  (1 <=? inputs W) && forallb (is_distribution (outputs W)) W.

Lemma is_stochastic_ok W : is_stochastic W = true -> stochastic W.
Proof.
  intros [Hsome Hrows]%andb_prop. split; [now intros -> |]. intros row Hrow.
  apply (proj1 (forallb_forall _ _) Hrows) in Hrow as [[Hlength Hsigns]%andb_prop Hsum]%andb_prop.
  split; [| split].
  - now apply Nat.eqb_eq.
  - intros p Hp. now apply Qle_bool_iff, (proj1 (forallb_forall _ _) Hsigns).
  - rewrite <- reduced_sum_ok. now apply Qeq_bool_eq.
Qed.
