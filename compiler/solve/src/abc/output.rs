//! Reading what ABC prints and writes. It exits 0 after an error, so only known messages count.

use super::CircuitSize;

pub const PROVED: &str = "Property proved.";
pub const EQUIVALENT: &str = "Networks are equivalent.";
pub const EXPLORED: &str = "Explored all reachable states";

pub fn is_refuted(text: &str) -> bool {
    text.lines().any(|line| {
        line.starts_with("Output ") && line.contains(" was asserted in frame ")
            || line.to_lowercase().starts_with("networks are not equivalent")
    })
}

/// The number of frames with which `ind -v` has succeeded.
pub fn induction_depth(text: &str) -> Option<u32> {
    text.lines().find(|line| line.starts_with(EQUIVALENT))?;
    let rest = text.lines().find_map(|line| line.strip_prefix("Completed "))?;
    rest.strip_suffix(" iterations.")?.parse::<u16>().ok().map(u32::from)
}

/// What each `print_stats` has printed.
pub fn sizes(text: &str) -> Vec<CircuitSize> {
    let size = |line: &str| {
        let count = |key: &str| line.split_once(key)?.1.split_whitespace().next()?.parse().ok();
        let (latches, gates) = (count(" lat =")?, count(" and =")?);
        Some(CircuitSize { latches, gates, levels: count(" lev =")? })
    };
    text.lines().filter_map(size).collect()
}

/// The input bits of each step, from `write_cex -a`, whose first line holds the latches.
pub fn trace(text: &str, inputs: usize) -> Option<Vec<Vec<bool>>> {
    if inputs == 0 {
        return Some(Vec::new());
    }
    let frame = |line: &str| {
        let is_frame = line.len() == inputs && line.bytes().all(|bit| matches!(bit, b'0' | b'1'));
        is_frame.then(|| line.bytes().map(|bit| bit == b'1').collect())
    };
    let frames: Option<Vec<_>> = text.split_once("# DONE")?.0.lines().skip(1).map(frame).collect();
    frames.filter(|frames| !frames.is_empty())
}

/// Whether a binary AIGER file has no inputs or no latches.
pub fn is_degenerate(circuit: &[u8]) -> bool {
    circuit.split(|&byte| byte == b' ').skip(2).take(2).any(|count| count == b"0")
}

/// The start of the last line that says something of its own.
pub fn last_words(text: &str) -> Option<String> {
    let is_news = |line: &&str| !line.is_empty() && !line.starts_with("Counter-example is not");
    text.lines().map(str::trim).rfind(is_news).map(|line| line.chars().take(120).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_trace_must_be_whole_and_fit_the_circuit() {
        assert_eq!(trace("0\n10\n01# DONE\n", 2), Some(vec![vec![true, false], vec![false, true]]));
        assert_eq!(trace("\n1# DONE\n", 1), Some(vec![vec![true]]));
        for broken in ["0\n10\n01", "0\n100# DONE", "0\n1x# DONE", "# DONE", ""] {
            assert_eq!(trace(broken, 2), None, "{broken:?}");
        }
    }

    #[test]
    fn sizes_are_read_through_colours_and_without_spaces() {
        let text = "\x1b[1;37mc :\x1b[0m i/o =  2/  1  lat =    3  and =1234567  lev =130\nWarning";
        assert_eq!(sizes(text), [CircuitSize { latches: 3, gates: 1234567, levels: 130 }]);
    }
}
