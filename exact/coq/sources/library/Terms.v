(* Counting output words without listing them.

   Give each output letter a whole "weight". The "key" of a word is the sum of its weights.
   Its "level" is its chance, given some input word, scaled to a whole number.
   A "term" says that so many words have a certain key and a certain level.
   An input letter has a list of terms, and an input word has the product of these lists:
   counts and levels multiply, and keys add. *)
Require Import List QArith Lia Lqa Permutation.
Require Import Statement Sums Arithmetic.
Import ListNotations.

Record term (T : Type) := Term { count : T; key : N; level : T }.
Arguments Term {T}.
Arguments count {T}.
Arguments key {T}.
Arguments level {T}.
Notation terms := (list (term N)).

(* We never compare products themselves, but only the sums of a function f over them.
   [act p f k l] sums f over the terms p, after a prefix of key k and level l. *)
Definition summand := N -> N -> Q.
Definition act (p : terms) (f : summand) : summand :=
  fun k l => sum p (fun t => whole (count t) * f (k + key t)%N (l * level t)%N).
Fixpoint act_all (factors : list terms) (f : summand) : summand :=
  match factors with [] => f | p :: others => act p (act_all others f) end.
Notation "f === g" := (forall k l : N, f k l == g k l) (at level 70).

Lemma act_eq p (f g : summand) : f === g -> act p f === act p g.
Proof. intros H k l. apply sum_eq. intros. now rewrite H. Qed.

Lemma act_cons t p f k l :
  act (t :: p) f k l = whole (count t) * f (k + key t)%N (l * level t)%N + act p f k l.
Proof. reflexivity. Qed.

Lemma act_commutes p q f : act p (act q f) === act q (act p f).
Proof.
  intros k l. unfold act.
  rewrite (sum_eq p) by (intros; symmetry; apply sum_scale). rewrite sum_swap.
  apply sum_eq. intros u _. rewrite <- sum_scale. apply sum_eq. intros t _.
  rewrite N.add_shuffle0, N.mul_shuffle0. ring.
Qed.

(* So the order of the letters in an input word does not matter. *)
Lemma act_all_permuted ps qs f : Permutation ps qs -> act_all ps f === act_all qs f.
Proof.
  induction 1; simpl; intros.
  - reflexivity.
  - now apply act_eq.
  - apply act_commutes.
  - etransitivity; eauto.
Qed.

Lemma act_all_app ps qs f : act_all (ps ++ qs) f = act_all ps (act_all qs f).
Proof. induction ps; simpl; congruence. Qed.

(* Sort terms, merge those that are alike, and drop those of level 0.
   Symmetric input letters then have equal lists, which is all the symmetry that we use. *)
Fixpoint insert (t : term N) (p : terms) : terms :=
  match p with
  | [] => [t]
  | u :: rest =>
      match (key t ?= key u)%N, (level t ?= level u)%N with
      | Eq, Eq => Term (count t + count u)%N (key u) (level u) :: rest
      | Lt, _ | Eq, Lt => t :: p
      | _, _ => u :: insert t rest
      end
  end.

Definition tidy : terms -> terms :=
  fold_right (fun t p => if (level t =? 0)%N then p else insert t p) [].

Lemma act_insert t p f : act (insert t p) f === act (t :: p) f.
Proof.
  intros k l. induction p as [| u p IH]; [reflexivity |]. cbn [insert].
  destruct (N.compare_spec (key t) (key u)) as [Hkey | |],
           (N.compare_spec (level t) (level u)) as [Hlevel | |];
    rewrite ?act_cons in *; try lra.
  cbn [count key level]. rewrite Hkey, Hlevel, whole_plus. ring.
Qed.

Lemma act_tidy p (f : summand) : (forall k, f k 0%N == 0) -> act (tidy p) f === act p f.
Proof.
  intros Hzero k l. induction p as [| t p IH]; [reflexivity |]. rewrite act_cons, <- IH. simpl.
  destruct (N.eqb_spec (level t) 0) as [-> |].
  - rewrite N.mul_0_r, Hzero. ring.
  - apply act_insert.
Qed.

Lemma act_all_at_zero ps (f : summand) :
  (forall k, f k 0%N == 0) -> forall k, act_all ps f k 0%N == 0.
Proof.
  intros Hzero. induction ps as [| p ps IH]; [exact Hzero |].
  intros k. cbn [act_all]. apply sum_zero. intros t _. rewrite N.mul_0_l, IH. ring.
Qed.

(* From words to terms. [w a b] is the level of the output letter b, given the input letter a.
   Any weights will do: nothing here needs them to tell the classes of words apart. *)
Section Words.
  Variables (letters : nat) (weight : nat -> N) (w : nat -> nat -> N).

  Definition word_key (y : word) : N := fold_right (fun b k => weight b + k)%N 0%N y.

  Fixpoint word_level (x y : word) : N :=
    match x, y with a :: x', b :: y' => w a b * word_level x' y' | _, _ => 1 end%N.

  Definition letter_terms (a : nat) : terms :=
    tidy (map (fun b => Term 1%N (weight b) (w a b)) (seq 0 letters)).

  Theorem sum_by_terms (f : summand) x : (forall k, f k 0%N == 0) -> forall k l,
    sum (words letters (length x)) (fun y => f (k + word_key y)%N (l * word_level x y)%N)
    == act_all (map letter_terms x) f k l.
  Proof.
    intros Hzero. induction x as [| a x IH]; intros k l.
    - simpl. rewrite N.add_0_r, N.mul_1_r. ring.
    - cbn [length map act_all]. unfold letter_terms at 1.
      rewrite sum_words, act_tidy by now apply act_all_at_zero.
      unfold act at 1. rewrite sum_map. apply sum_eq. intros b _.
      cbn [count key level]. rewrite <- IH, Qmult_1_l. apply sum_eq. intros y _.
      simpl. now rewrite N.add_assoc, N.mul_assoc.
  Qed.
End Words.
