//! What the end-to-end tests share.

pub mod array_programs;
pub mod btor2;
pub mod case;
pub mod command;
pub mod damage;
pub mod exhaustive;
pub mod java_programs;
pub mod library_calls;
pub mod loop_programs;
pub mod needle_programs;
pub mod pointer_programs;
pub mod psq_reference;
pub mod random_c;
pub mod random_cpp;
pub mod random_psq;
pub mod stages;
pub mod verdicts;

/// The seeds in `PSQC_SEEDS=FROM..TO`, or else the `usual` ones.
pub fn seeds(usual: std::ops::Range<u64>) -> std::ops::Range<u64> {
    let Ok(text) = std::env::var("PSQC_SEEDS") else { return usual };
    let range =
        text.split_once("..").and_then(|(from, to)| Some(from.parse().ok()?..to.parse().ok()?));
    range.filter(|range| !range.is_empty()).expect("PSQC_SEEDS is FROM..TO, with FROM below TO")
}

fn pick<T: Copy>(random: &mut fastrand::Rng, choices: &[T]) -> T {
    choices[random.usize(..choices.len())]
}
