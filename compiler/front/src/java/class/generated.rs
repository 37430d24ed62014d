//! The members that a class has without declaring them. Those of records and enums are written out
//! as Java.

use super::{CONSTRUCTOR, ClassId, Form};
use crate::java::Java;
use crate::java::grammar::parse_text;
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};

impl Java {
    pub(super) fn add_implicit_members(&mut self, class: ClassId) {
        let text = match self.classes[class].form {
            Form::Record => self.members_of_record(class),
            Form::Enum => self.members_of_enum(class),
            _ => String::new(),
        };
        if !text.is_empty() {
            let parse = parse_text(&format!("class Members {{ {text} }}"));
            for node in parse.root().child(0).find_all(SyntaxKind::Function) {
                let name = node.name().expect("a method has a name");
                if !self.declares_like(class, name.text(), &node) {
                    let method = self.declare_method(class, name.text(), Some(&node));
                    self.classes[method].is_generated = true;
                }
            }
        }
        let declared = &self.classes[class];
        let needs_constructor = match declared.form {
            Form::Record => !self.declares_like(
                class,
                CONSTRUCTOR,
                declared.node.as_ref().expect("it is declared"),
            ),
            Form::Class | Form::Enum => !declared.methods.contains_key(CONSTRUCTOR),
            _ => false,
        };
        if needs_constructor {
            self.declare_method(class, CONSTRUCTOR, None);
        }
    }

    /// Whether `class` has a method called `name` with the parameters of `node`. Types cannot be
    /// resolved yet, so they go by their last names.
    fn declares_like(&self, class: ClassId, name: &str, node: &SyntaxNode) -> bool {
        let spelling = |parameter: SyntaxNode| {
            let last = parameter.child(1).tokens().last().map(|token| token.to_string());
            let parts = parameter.children().chain(parameter.child(1).children());
            (last, parts.filter(|part| part.kind() == SyntaxKind::Dimension).count())
        };
        let wanted = || node.find_all(SyntaxKind::Parameters).flat_map(|list| list.children());
        self.classes[class].methods.get(name).into_iter().flatten().any(|&method| {
            self.classes[method].parameters.iter().cloned().map(spelling).eq(wanted().map(spelling))
        })
    }

    fn members_of_record(&self, class: ClassId) -> String {
        let (name, mut text) = (self.classes[class].simple_name(), String::new());
        let (mut same, mut hash, mut shown) = (String::new(), "0".to_owned(), Vec::new());
        let list =
            self.classes[class].node.iter().flat_map(|node| node.find(SyntaxKind::Parameters));
        for component in list.flat_map(|list| list.children()) {
            let field = component.name().expect("a component has a name");
            let dimensions = "[]".repeat(component.find_all(SyntaxKind::Dimension).count());
            let ty = format!("{}{dimensions}", component.child(1));
            text += &format!("public {ty} {field}() {{ return this.{field}; }}");
            // OpenJDK compares the last component first.
            same = format!(" && same$(this.{field}, that.{field}){same}");
            hash = format!("hash$({hash}, this.{field})");
            shown.push(format!("{field}=\" + this.{field} + \""));
        }
        let shown = shown.join(", ");
        format!(
            "{text}
            public boolean equals(java.lang.Object other) {{ return other instanceof {name} that{same}; }}
            public int hashCode() {{ return {hash}; }}
            public java.lang.String toString() {{ return \"{name}[{shown}]\"; }}"
        )
    }

    fn members_of_enum(&self, class: ClassId) -> String {
        let name = self.classes[class].simple_name();
        let fields = self.classes[class].fields.iter();
        let constants = fields.filter(|(_, field)| self.classes[**field].is_enum_constant());
        let constants: String = constants.map(|(name, _)| format!("{name}, ")).collect();
        format!(
            "public static {name}[] values() {{ return new {name}[] {{ {constants} }}; }}
            public static {name} valueOf(java.lang.String name) {{ return named$(values(), name); }}"
        )
    }
}
