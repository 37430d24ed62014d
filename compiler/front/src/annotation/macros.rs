//! The macros of C in annotations, expanded with hide sets as in Prosser's algorithm.

use super::lexer::{Token, split};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;
use std::rc::Rc;

/// The most tokens that macros put into one annotation, and how deep their arguments nest.
const MOST_TOKENS: usize = 200_000;
const DEEPEST: usize = 100;

/// The definitions that are in force at one point of a translation unit.
#[derive(Default)]
pub(crate) struct Macros(FxHashMap<String, Macro>);

struct Macro {
    parameters: Option<Vec<String>>,
    /// Whether the last parameter takes all further arguments.
    is_variadic: bool,
    body: String,
}

/// A token, and the macros that have made it and so do not apply to it.
type Pending = (Token, Rc<Vec<String>>);

impl Macros {
    /// Obeys a `#define` or an `#undef`, as a preprocessor prints them.
    pub(crate) fn follow(&mut self, directive: &str) {
        if let Some(name) = directive.strip_prefix("#undef ") {
            self.0.remove(name.trim());
        }
        let Some(rest) = directive.strip_prefix("#define ") else { return };
        let (name, rest) = rest.split_at(rest.find(['(', ' ']).unwrap_or(rest.len()));
        let (list, body) = match rest.strip_prefix('(').and_then(|rest| rest.split_once(')')) {
            Some((list, body)) => (Some(list), body),
            None => (None, rest),
        };
        let parameter = |name: &str| match name.trim() {
            "..." => "__VA_ARGS__".to_owned(),
            name => name.trim_end_matches('.').to_owned(),
        };
        let parameters = list.map(|list| list.split(',').map(parameter).collect());
        let is_variadic = list.is_some_and(|list| list.ends_with("..."));
        self.0.insert(name.into(), Macro { parameters, is_variadic, body: body.into() });
    }

    /// What a macro puts in lies where its name is. `None` if there is no end to it.
    pub(crate) fn expand(&self, tokens: Vec<Token>) -> Option<Vec<Token>> {
        let pending = tokens.into_iter().map(|token| (token, Rc::default())).collect();
        let expanded = self.rescan(pending, DEEPEST, &mut { MOST_TOKENS })?;
        Some(expanded.into_iter().map(|(token, _)| token).collect())
    }

    fn rescan(
        &self,
        mut rest: VecDeque<Pending>,
        depth: usize,
        fuel: &mut usize,
    ) -> Option<Vec<Pending>> {
        let mut result = Vec::new();
        while let Some((name, hidden)) = rest.pop_front() {
            let is_called = rest.front().is_some_and(|(next, _)| next.text == "(");
            let is_visible = !hidden.contains(&name.text) && name.text != "assert";
            let Some(definition) = (self.0.get(&name.text))
                .filter(|found| is_visible && (found.parameters.is_none() || is_called))
            else {
                result.push((name, hidden));
                continue;
            };
            let arguments = definition.take_arguments(&mut rest);
            let replaced = self.substitute(definition, &name, &arguments, depth, fuel)?;
            *fuel = fuel.checked_sub(replaced.len() + 1)?;
            for (token, own) in replaced.into_iter().rev() {
                let all = own.iter().chain(hidden.iter().filter(|outer| !own.contains(outer)));
                rest.push_front((token, Rc::new(all.chain([&name.text]).cloned().collect())));
            }
        }
        Some(result)
    }

    fn substitute(
        &self,
        definition: &Macro,
        name: &Token,
        arguments: &[Vec<Pending>],
        depth: usize,
        fuel: &mut usize,
    ) -> Option<Vec<Pending>> {
        let body: Vec<&str> = split(&definition.body).map(|(text, _)| text).collect();
        let (mut result, mut operand_start) = (Vec::<Pending>::new(), 0);
        for (at, &text) in body.iter().enumerate().filter(|(_, text)| **text != "##") {
            let is_pasted = at > 0 && body[at - 1] == "##";
            let position = definition.parameters.iter().flatten().position(|own| own == text);
            let argument = position.map(|at| arguments.get(at).cloned().unwrap_or_default());
            let mut tokens = match argument {
                Some(raw) if is_pasted || body.get(at + 1) == Some(&"##") => raw,
                Some(raw) => self.rescan(raw.into(), depth.checked_sub(1)?, fuel)?,
                None => vec![(Token { text: text.into(), span: name.span }, Rc::default())],
            };
            if !is_pasted {
                operand_start = result.len();
            } else if let (Some((left, _)), false) =
                (result[operand_start..].last_mut(), tokens.is_empty())
                && left.text != ","
            {
                left.text.push_str(&tokens.remove(0).0.text);
            }
            result.extend(tokens);
        }
        Some(result)
    }
}

impl Macro {
    fn take_arguments(&self, rest: &mut VecDeque<Pending>) -> Vec<Vec<Pending>> {
        let Some(parameters) = &self.parameters else { return Vec::new() };
        let (mut arguments, mut open) = (Vec::<Vec<Pending>>::new(), 0);
        while let Some(next) = rest.pop_front() {
            open += i32::from(next.0.text == "(") - i32::from(next.0.text == ")");
            let takes_more = !self.is_variadic || arguments.len() < parameters.len();
            match (arguments.last_mut(), open) {
                (_, 0) => break,
                (Some(_), 1) if next.0.text == "," && takes_more => arguments.push(Vec::new()),
                (Some(argument), _) => argument.push(next),
                (None, _) => arguments.push(Vec::new()),
            }
        }
        arguments
    }
}
