(* What the theorems mean. Numbers are exact rationals. Letters and messages count from 0. *)
From Coq Require Import List QArith.
Import ListNotations.

Fixpoint sum {A} (items : list A) (f : A -> Q) : Q :=
  match items with [] => 0 | item :: others => f item + sum others f end.

(* All words of n letters, from the alphabet [seq 0 letters] = 0, 1, ..., letters - 1. *)
Definition word := list nat.
Fixpoint words (letters n : nat) : list word :=
  match n with
  | O => [ [] ]
  | S shorter => flat_map (fun a => map (cons a) (words letters shorter)) (seq 0 letters)
  end.

(* A channel has a row for each input letter a. Entry b is the chance that b comes out. *)
Definition channel := list (list Q).
Definition inputs (W : channel) : nat := length W.
Definition outputs (W : channel) : nat := length (hd [] W).
Definition entry (W : channel) (a b : nat) : Q := nth b (nth a W []) 0.
Definition stochastic (W : channel) : Prop :=
  W <> [] /\ forall row, In row W ->
    length row = outputs W /\ (forall p, In p row -> p >= 0) /\ sum row (fun p => p) == 1.

(* The chance that the word y comes out when the word x goes in. The channel has no memory. *)
Fixpoint chance (W : channel) (x y : word) : Q :=
  match x, y with a :: x', b :: y' => entry W a b * chance W x' y' | _, _ => 1 end.

(* The chance of decoding wrongly, when each of M messages is equally likely. *)
Definition rational (M : nat) : Q := inject_Z (Z.of_nat M).
Definition average_error W n M (encode : nat -> word) (decode : word -> nat) : Q :=
  sum (seq 0 M) (fun m =>
    sum (words (outputs W) n) (fun y =>
      if decode y =? m then 0 else chance W (encode m) y)) / rational M.

(* W is a channel, and the claim holds of the size and the error of every code of length n. *)
Definition every_code (W : channel) (n : nat) (claim : Q -> Q -> Prop) : Prop :=
  stochastic W /\ forall M encode decode,
    (M >= 1)%nat ->
    (forall m, (m < M)%nat -> In (encode m) (words (inputs W) n)) ->
    claim (rational M) (average_error W n M encode decode).
