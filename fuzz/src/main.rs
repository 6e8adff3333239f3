//! One fuzz target for all parsers. An input's first byte picks the parser, and the rest is a file.
//!
//! Run as an ordinary program, it writes the seeds into the corpus.

#![cfg_attr(fuzzing, no_main)]

#[cfg(any(fuzzing, test))]
mod checks;
#[cfg(not(fuzzing))]
mod seeds;

#[cfg(fuzzing)]
libfuzzer_sys::fuzz_target!(|input: &[u8]| checks::run(input));

#[cfg(not(fuzzing))]
fn main() -> std::io::Result<()> {
    let corpus = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus/parsers");
    std::fs::create_dir_all(&corpus)?;
    (1..)
        .zip(seeds::all())
        .try_for_each(|(n, seed)| std::fs::write(corpus.join(format!("seed-{n}")), seed))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn damage(input: &mut Vec<u8>, rng: &mut fastrand::Rng) {
        const TELLING: [&[u8]; 9] =
            [&[0; 4], &[0xFF; 4], &[0xFF; 8], &[0x7F], &[0x80], b"1e308", b"-", b"\"", b"99999"];
        let at = rng.usize(1..input.len());
        let (end, telling) = (input.len().min(at + rng.usize(1..64)), TELLING[rng.usize(..9)]);
        match rng.u8(..8) {
            0 => input.truncate(at + 1),
            1 => drop(input.splice(at..at, input[at..end].to_vec())),
            2 => drop(input.drain(at + 1..end)),
            3 | 4 => input[at] = rng.u8(..),
            _ => drop(input.splice(at..input.len().min(at + telling.len()), telling.to_vec())),
        }
    }

    #[test]
    fn damaged_files_and_states_are_read_or_refused() {
        let mut rng = fastrand::Rng::with_seed(1);
        for seed in seeds::all() {
            assert!(checks::accepts(&seed), "{}", seed.escape_ascii());
            for _ in 0..100 {
                let mut input = seed.clone();
                (0..rng.u8(1..4)).for_each(|_| damage(&mut input, &mut rng));
                checks::run(&input);
            }
        }
    }
}
