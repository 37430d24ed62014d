//! The values of a counterexample, as text and as JSON. A large array lists only the elements
//! that differ from the rest.

use ir_specs::value::{Array, Scalar, Type, Value};
use ir_specs::word::Word;
use serde_json::{Map, Value as Json, json};
use verify::Change;

const LONGEST_DENSE_TEXT: u64 = 64;
const LONGEST_DENSE_JSON: u64 = 1000;
/// The most elements that the text of a large array lists.
const MOST_LISTED: usize = 32;

pub(crate) fn text(ty: &Type, value: &Value) -> String {
    let array = match value {
        Value::Word(word) => return ty.scalar.show(*word),
        Value::Array(array) => array,
    };
    if ty.length() <= LONGEST_DENSE_TEXT {
        let row = |parts: Vec<String>| format!("[{}]", parts.join(", "));
        return nested(ty, array, |word| ty.scalar.show(word), row);
    }
    let count = cells(ty, array).count();
    let mut parts: Vec<String> = (cells(ty, array).take(MOST_LISTED))
        .map(|(index, word)| format!("{} = {}", subscripts(ty, index), ty.scalar.show(word)))
        .collect();
    if count > MOST_LISTED {
        parts.push(format!("{} more", count - MOST_LISTED));
    }
    let rest = if count == 0 { "all" } else { "the other" };
    let others = ty.length() - count as u64;
    parts.extend(
        (others > 0).then(|| format!("{rest} {others} are {}", ty.scalar.show(array.fill()))),
    );
    format!("{{{}}}", parts.join(", "))
}

pub(super) fn json(ty: &Type, value: &Value) -> Json {
    let number = |word| scalar(ty.scalar, word);
    match value {
        Value::Word(word) => number(*word),
        Value::Array(array) if ty.length() <= LONGEST_DENSE_JSON => {
            nested(ty, array, number, Json::Array)
        }
        Value::Array(array) => {
            let elements: Map<String, Json> =
                cells(ty, array).map(|(index, word)| (index.to_string(), number(word))).collect();
            json!({"dimensions": ty.dimensions, "default": number(array.fill()), "elements": elements})
        }
    }
}

/// The variable or element that was set, as in `a[2][0]`.
pub(crate) fn target(change: &Change) -> String {
    let subscripts = change.element.map(|index| subscripts(&change.ty, index));
    format!("{}{}", change.name, subscripts.unwrap_or_default())
}

/// What no JSON number stands for is a string: an integer beyond 64 bits, a `long double`, an infinity or a NaN.
fn scalar(scalar: Scalar, word: Word) -> Json {
    let number = match scalar {
        Scalar::Bool => Some(Json::from(!word.is_zero())),
        Scalar::Signed(_) => i64::try_from(word.signed()).ok().map(Json::from),
        Scalar::Unsigned(_) => u64::try_from(word.unsigned()).ok().map(Json::from),
        Scalar::Float(width) => {
            let number = scalar.show(word).parse().ok().filter(|_| width <= 64);
            number.and_then(serde_json::Number::from_f64).map(Json::from)
        }
    };
    number.unwrap_or_else(|| scalar.show(word).into())
}

fn cells<'a>(ty: &'a Type, array: &'a Array) -> impl Iterator<Item = (u32, Word)> + 'a {
    array.cells().take_while(|&(index, _)| u64::from(index) < ty.length())
}

pub(crate) fn subscripts(ty: &Type, index: u32) -> String {
    let (mut rest, mut text) = (u64::from(index), String::new());
    for length in ty.dimensions.iter().rev() {
        text.insert_str(0, &format!("[{}]", rest % length));
        rest /= length;
    }
    text
}

/// Every element, gathered into rows from the last dimension to the first.
fn nested<T: Clone>(
    ty: &Type,
    array: &Array,
    element: impl Fn(Word) -> T,
    row: impl Fn(Vec<T>) -> T,
) -> T {
    let mut parts: Vec<T> = (0..ty.length() as u32).map(|at| element(array.get(at))).collect();
    for &length in ty.dimensions.iter().rev() {
        parts = parts.chunks(length as usize).map(|chunk| row(chunk.to_vec())).collect();
    }
    parts.swap_remove(0)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn matrix(rows: u64, columns: u64) -> (Type, Value) {
        let mut array = Array::filled(Word::zero(8));
        array.set(columns as u32, Word::from_signed(8, -3));
        (Type { scalar: Scalar::Signed(8), dimensions: vec![rows, columns] }, array.into())
    }

    #[test]
    fn a_small_array_is_nested() {
        let (ty, value) = matrix(2, 3);
        assert_eq!(text(&ty, &value), "[[0, 0, 0], [-3, 0, 0]]");
        assert_eq!(json(&ty, &value), json!([[0, 0, 0], [-3, 0, 0]]));
    }

    #[test]
    fn a_large_array_is_sparse() {
        let (ty, value) = matrix(1000, 1000);
        assert_eq!(text(&ty, &value), "{[1][0] = -3, the other 999999 are 0}");
        let sparse = json!({"dimensions": [1000, 1000], "default": 0, "elements": {"1000": -3}});
        assert_eq!(json(&ty, &value), sparse);
    }
}
