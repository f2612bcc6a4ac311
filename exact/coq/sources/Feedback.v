(* Codes with feedback: the sender sees each output before it picks the next input. *)
From Coq Require Import List QArith.
Require Import Statement.
Import ListNotations.

(* A strategy gives the next input letter, from the outputs so far, oldest first. *)
Definition strategy := word -> nat.

Fixpoint feedback_chance (W : channel) (send : strategy) (y : word) : Q :=
  match y with
  | [] => 1
  | b :: later => entry W (send []) b * feedback_chance W (fun seen => send (b :: seen)) later
  end.

Definition feedback_error W n M (encode : nat -> strategy) (decode : word -> nat) : Q :=
  sum (seq 0 M) (fun m =>
    sum (words (outputs W) n) (fun y =>
      if decode y =? m then 0 else feedback_chance W (encode m) y)) / rational M.

Definition every_feedback_code (W : channel) (n : nat) (claim : Q -> Q -> Prop) : Prop :=
  stochastic W /\ forall M encode decode,
    (M >= 1)%nat ->
    (forall m seen, (m < M)%nat -> (encode m seen < inputs W)%nat) ->
    claim (rational M) (feedback_error W n M encode decode).
