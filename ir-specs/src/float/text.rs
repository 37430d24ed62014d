//! Numbers as text that reads back to the same bits.

use super::format::with_type;
use super::{Format, Rounding};
use crate::word::Word;
use rustc_apfloat::Float;

impl Format {
    /// As in `0.1`, `-0.0`, `1e300`, `inf`, `-nan`, and `nan(0x1)` or `snan(0x1)` for a quiet or a
    /// signalling NaN with a payload. A word that x87 never makes is shown as `bits(0x...)`.
    pub fn show(self, word: Word) -> String {
        let (bits, fraction) = (word.unsigned(), self.fraction(word));
        let sign = if bits & self.sign_bit() == 0 { "" } else { "-" };
        let text = match self.width() {
            _ if bits & !self.sign_bit() == self.infinity().unsigned() => format!("{sign}inf"),
            _ if self.is_nan(word) => match fraction.checked_sub(self.quiet_bit()) {
                Some(0) => format!("{sign}nan"),
                Some(payload) => format!("{sign}nan({payload:#x})"),
                None => format!("{sign}snan({fraction:#x})"),
            },
            32 => match f32::from_bits(bits as u32) {
                // With its fewest digits, 2147483648 would end in zeros.
                whole if whole.fract() == 0.0 && whole.abs() < 1e16 => format!("{whole:.1}"),
                other => format!("{other:?}"),
            },
            64 => format!("{:?}", f64::from_bits(bits as u64)),
            _ => self.fewest_digits(word),
        };
        if self.parse(&text) == Some(word) { text } else { format!("bits({bits:#x})") }
    }

    /// What [`Self::show`] writes, or any decimal or hexadecimal number, which is rounded to nearest.
    pub fn parse(self, text: &str) -> Option<Word> {
        self.parse_rounding(text, Rounding::Nearest)
    }

    /// Likewise, where the magnitude is rounded as asked.
    pub fn parse_rounding(self, text: &str, rounding: Rounding) -> Option<Word> {
        let (sign, rest) = text.strip_prefix('-').map_or((0, text), |rest| (self.sign_bit(), rest));
        let argument = |name: &str| {
            let digits = rest.strip_prefix(name)?.strip_prefix("(0x")?.strip_suffix(')')?;
            u128::from_str_radix(digits, 16).ok()
        };
        let (infinity, quiet) = (self.infinity().unsigned(), self.quiet_bit());
        let payload = |name: &str| argument(name).filter(|payload| (1..quiet).contains(payload));
        let is_in_digits = |c: char| c == '.' || c.is_ascii_digit();
        let magnitude = match rest {
            "inf" => infinity,
            "nan" => infinity | quiet,
            _ if let Some(payload) = payload("nan") => infinity | quiet | payload,
            _ if let Some(payload) = payload("snan") => infinity | payload,
            _ if let Some(bits) = argument("bits") => bits,
            _ if !rest.starts_with(is_in_digits) || !rest.ends_with(is_in_digits) => return None,
            _ => {
                with_type!(self, |T| T::from_str_r(rest, rounding.mode()).ok()?.value.to_bits())
            }
        };
        Some(Word::new(self.width(), sign | magnitude))
    }

    fn fewest_digits(self, word: Word) -> String {
        let with = |digits: usize| {
            with_type!(self, |T| format!("{:.digits$}", T::from_bits(word.unsigned())))
        };
        let text =
            (1..24).map(with).find(|text| self.parse(text) == Some(word)).unwrap_or_default();
        let text = text.replace("E+", "e").replace('E', "e");
        if text.contains(['.', 'e']) { text } else { text + ".0" }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_word_reads_back() {
        let mut random = fastrand::Rng::with_seed(1);
        for format in [8, 32, 64, 80].map(|width| Format::of(width).unwrap()) {
            let edges = [0, format.sign_bit(), format.infinity().unsigned()];
            for _ in 0..150 {
                let noise = random.u128(..) >> random.u32(..128);
                let word = Word::new(format.width(), edges[random.usize(..3)] ^ noise);
                assert_eq!(format.parse(&format.show(word)), Some(word));
            }
        }
    }

    #[test]
    fn numbers_are_shown_with_few_digits() {
        for format in [32, 64, 80].map(|width| Format::of(width).unwrap()) {
            for text in
                ["0.1", "-0.0", "3.0", "2147483648.0", "-inf", "nan", "-nan(0x5)", "snan(0x1)"]
            {
                assert_eq!(format.show(format.parse(text).unwrap()), text);
            }
            assert_eq!(format.parse("0x1.8p1"), format.parse("3"));
            assert_eq!(format.parse("1e"), None);
        }
    }
}
