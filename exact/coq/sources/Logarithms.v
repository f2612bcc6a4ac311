(* What a table's logarithms mean, for M >= 1 and x >= 0. Real numbers would bring axioms,
   so each comparison is written with powers. *)
From Coq Require Import QArith.

(* For x = p / q, log2 M <= x just when M^q <= 2^p. *)
Definition log2_at_most (M x : Q) : Prop := M ^ Zpos (Qden x) <= 2 ^ Qnum x.
Definition log2_at_least (M x : Q) : Prop := M ^ Zpos (Qden x) >= 2 ^ Qnum x.

(* As k grows, (1 + x / k)^k rises to e^x. For x > 0, e^x is irrational, and so it is not M. *)
Definition compounded (x : Q) (k : positive) : Q := (1 + x / inject_Z (Zpos k)) ^ Zpos k.
Definition ln_at_most (M x : Q) : Prop := exists k, M <= compounded x k.
Definition ln_at_least (M x : Q) : Prop := forall k, M >= compounded x k.
