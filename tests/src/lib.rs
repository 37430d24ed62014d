//! What the end-to-end tests share.

pub mod array_programs;
pub mod btor2;
pub mod case;
pub mod command;
pub mod damage;
pub mod exhaustive;
pub mod java_programs;
pub mod loop_programs;
pub mod pointer_programs;
pub mod psq_reference;
pub mod random_c;
pub mod random_psq;
pub mod verdicts;

fn pick<T: Copy>(random: &mut fastrand::Rng, choices: &[T]) -> T {
    choices[random.usize(..choices.len())]
}
