//! What a run does before its entry method: it initialises the method's class, lets the static
//! state move on, and makes the objects that the method is given.
//!
//! That is the work of the method's launcher. The parts of the inputs are named by their paths, so
//! that a counterexample speaks of `this.size`.

mod arbitrary;
mod change;
mod footprint;
mod sharing;
mod simple;
mod statics;

use super::Java;
use super::class::{CONSTRUCTOR, ClassId, FieldId, MethodId};
use super::method::parameters;
use crate::syntax::SyntaxNode;
use crate::{annotation, common};
use footprint::{Footprint, Footprints};
use ir_specs::assumption::Assumption;
use ir_specs::ast::*;
use ir_specs::source::Span;
use sharing::{Repetition, Sharing};

/// A launcher under construction.
struct Launch<'a> {
    launcher: FunctionId,
    span: Span,
    /// Of the entry.
    footprint: &'a Footprint,
    /// Whether the entry has a contract of JML.
    is_specified: bool,
    /// The classes of the objects that lead to the present one.
    path: Vec<ClassId>,
    /// How many objects have been described.
    parts: usize,
    /// How often the present part is made.
    repetition: Repetition,
    sharing: Sharing,
}

/// A method that a run may start in.
#[derive(Clone, Copy)]
struct Entry {
    method: MethodId,
    function: FunctionId,
    /// Whether the JVM would call it, with nothing run before.
    is_main: bool,
}

/// Where an argument of an entry comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Source {
    /// Nothing reads this parameter of `main`.
    Ignored,
    CommandLine,
    /// The `this` of a constructor.
    NewObject,
    This,
    Caller,
}

impl Java {
    pub(super) fn add_launchers(&mut self) {
        let main = self.main_method();
        self.builder.program.main = main.and_then(|main| self.classes[main].function);
        let written = self.classes.methods.values().filter(|method| method.node.is_some());
        let functions: Vec<FunctionId> = written.filter_map(|method| method.function).collect();
        self.specified.extend(annotation::choose_entries(
            &mut self.builder,
            &functions,
            &[],
            false,
        ));
        self.note_unresolved_assignments();
        let footprints = self.footprints();
        for method in self.classes.methods.keys() {
            let declared = &self.classes[method];
            if let Some(function) = declared
                .function
                .filter(|own| declared.node.is_some() || self.specified.contains(own))
            {
                let is_main = Some(method) == main
                    || declared.is_static && declared.name == "main" && self.takes_strings(method);
                let entry = Entry { method, function, is_main };
                self.add_launcher(entry, &footprints);
            }
        }
    }

    /// Without a `declaration`, it is `this` or the object around an inner one.
    fn may_be_null(&self, launch: &Launch, declaration: Option<SyntaxNode>) -> bool {
        declaration.is_some_and(|node| !launch.is_specified || self.nullness.is_nullable(&node))
    }

    fn add_launcher(&mut self, entry: Entry, footprints: &Footprints) {
        let Entry { method, function, is_main } = entry;
        let (class, span) = (self.classes[method].class, self.builder.program[function].span);
        let (footprint, is_specified) =
            (footprints.of(function), self.specified.contains(&function));
        let sources = self.sources(entry, &footprint);
        let statics = if is_main { Vec::new() } else { self.statics_in(&footprint) };
        let mut changing = statics.clone();
        changing.retain(|&field| self.can_differ(&footprint, field));
        let references = self.reference_inputs(entry, &sources, &statics, &footprint);
        let is_given = |&(parameter, source): &(VariableId, Source)| {
            source == Source::Ignored || self.is_plain(self.builder.program[parameter].ty)
        };
        if self.classes[class].initialiser.is_none()
            && !is_specified
            && changing.is_empty()
            && references.is_empty()
            && sources.iter().all(is_given)
        {
            return;
        }
        let (name, void) = (format!("<start {}>", self.classes[method].name), self.builder.void());
        let launcher = self.function(class, &name, void, true, span);
        self.builder.program.launchers.insert(function, launcher);
        let launch = &mut Launch {
            launcher,
            span,
            footprint: &footprint,
            is_specified,
            path: Vec::new(),
            parts: 0,
            repetition: Repetition::Certain,
            sharing: Sharing::default(),
        };
        self.within(self.classes.library("Object"), span, |java| {
            common::statement::function_body(java, launcher, span, |java| {
                let mut steps = Vec::from_iter(java.trigger(class, span));
                let mut changes = Vec::new();
                if !changing.is_empty() && !java.assumes_fresh_globals(launch, &changing) {
                    changes = java.change_statics(launch, &changing);
                    java.rely_on_early_initialisation(footprints, &statics, span);
                }
                let are_simple = java.assumes_simple_inputs(launch, &references);
                let call = java.call_entry(launch, entry, &sources, are_simple);
                let offers = java.offer_statics(launch, &statics);
                if !changes.is_empty() || !offers.is_empty() {
                    steps.extend(java.earlier_initialisations(&statics, class, span));
                }
                [steps, java.share(launch), offers, changes, vec![call]].concat()
            })
        });
    }

    /// Each parameter of `entry`, with its source.
    fn sources(&mut self, entry: Entry, footprint: &Footprint) -> Vec<(VariableId, Source)> {
        let Function { parameters, has_contract, .. } =
            self.builder.program[entry.function].clone();
        let takes_strings = self.takes_strings(entry.method);
        let method = &self.classes[entry.method];
        let source = |position, parameter| match position {
            0 if method.name == CONSTRUCTOR => Source::NewObject,
            0 if !method.is_static => Source::This,
            _ if !entry.is_main => Source::Caller,
            _ if !has_contract && !footprint.variables.contains(&parameter) => Source::Ignored,
            _ if takes_strings => Source::CommandLine,
            _ => Source::Caller,
        };
        (0..).zip(parameters).map(|(position, one)| (one, source(position, one))).collect()
    }

    /// The parameters for which it may matter that inputs are simple.
    fn reference_inputs(
        &mut self,
        entry: Entry,
        sources: &[(VariableId, Source)],
        statics: &[FieldId],
        footprint: &Footprint,
    ) -> Vec<VariableId> {
        let (class, mut found) = (self.classes[entry.method].class, Vec::new());
        for &(parameter, source) in sources {
            let ty = self.builder.program[parameter].ty;
            let matters = match source {
                _ if !footprint.variables.contains(&parameter) => false,
                Source::Ignored | Source::CommandLine => false,
                Source::Caller => self.sort(ty).is_reference(),
                _ if self.classes[class].is_enum => false,
                _ if self.classes.may_have_unlisted_subclass(class) => true,
                _ if self.is_tested(footprint, class)
                    && self.receivers(entry.method).iter().any(|&other| other != class) =>
                {
                    true
                }
                Source::NewObject => false,
                Source::This => {
                    let mut fields = self.fields_in(footprint, class);
                    fields.extend(statics.iter().filter(|_| self.shows_sharing(footprint, ty)));
                    fields.into_iter().any(|field| {
                        let ty = self.field_type(field);
                        self.sort(ty).is_reference()
                    })
                }
            };
            found.extend(matters.then_some(parameter));
        }
        found
    }

    fn assumes_simple_inputs(&mut self, launch: &Launch, references: &[VariableId]) -> bool {
        if launch.is_specified || references.is_empty() {
            return !launch.is_specified;
        }
        let names = self.listed(references);
        let message = format!(
            "the references in {names} are distinct, not null, of full length and of their declared class"
        );
        self.builder.assumes(Assumption::SimpleInputs, launch.span, &message)
    }

    fn assumes_fresh_globals(&mut self, launch: &Launch, changing: &[FieldId]) -> bool {
        let globals: Vec<_> = changing.iter().map(|&field| self.static_variable(field)).collect();
        let message = format!("nothing has changed {} since the start", self.listed(&globals));
        let span = self.builder.program[globals[0]].span;
        !launch.is_specified && self.builder.assumes(Assumption::FreshGlobals, span, &message)
    }

    fn listed(&self, variables: &[VariableId]) -> String {
        let names = variables.iter().map(|&one| format!("`{}`", self.builder.program[one].name));
        names.collect::<Vec<_>>().join(", ")
    }

    fn call_entry(
        &mut self,
        launch: &mut Launch,
        entry: Entry,
        sources: &[(VariableId, Source)],
        are_simple: bool,
    ) -> StmtId {
        let (span, class) = (launch.span, self.classes[entry.method].class);
        let mut declarations: Vec<_> =
            parameters(self.classes[entry.method].node.as_ref()).collect();
        let mut arguments = Vec::new();
        for (position, &(parameter, source)) in sources.iter().enumerate() {
            let Variable { name, ty, .. } = self.builder.program[parameter].clone();
            // `this` and the object around it come before the parameters that are declared.
            let is_declared = sources.len() - position == declarations.len();
            let declaration = is_declared.then(|| declarations.remove(0));
            let value = match source {
                Source::Ignored => Some(self.number(0, ty, span)),
                Source::CommandLine => Some(self.command_line(&name, ty, span)),
                Source::NewObject if are_simple => Some(self.allocate(class, span)),
                Source::NewObject => Some(self.any_new_object(launch, class)),
                _ if are_simple => self.simple_value(launch, &name, ty, false),
                Source::This => self.any_receiver(launch, entry.method),
                Source::Caller => {
                    let may_be_null = self.may_be_null(launch, declaration);
                    self.any_value(launch, &name, ty, may_be_null)
                }
            };
            arguments.push(value.unwrap_or_else(|| {
                let name = format!("an entry that is given an arbitrary `{}`", self.type_name(ty));
                self.builder.expression(ExprKind::Unsupported(name), ty, span)
            }));
        }
        let allowed = match launch.is_specified && !entry.is_main {
            true => self.allowed_exceptions(entry.method),
            false => Vec::new(),
        };
        self.tolerating(allowed, span, |java| {
            let call = java
                .spoilt(&arguments)
                .unwrap_or_else(|| java.invoke(entry.function, arguments, false, span));
            java.builder.evaluate(call)
        })
    }

    /// Up to `MAXSIZE` strings, in an array of type `ty`.
    fn command_line(&mut self, name: &str, ty: TypeId, span: Span) -> ExprId {
        let (steps, count) = self.any_length(name, span);
        let (array, string) = (
            self.nested_arrays(ty, &[count], span),
            self.allocate(self.classes.library("String"), span),
        );
        let array = self.filled(array, string);
        self.after(steps, array, span)
    }

    /// An arbitrary truth value, which a counterexample calls `name`.
    fn choice(&mut self, name: String, span: Span) -> ExprId {
        let truth = self.builder.bool();
        self.builder.expression(ExprKind::Arbitrary(name), truth, span)
    }

    /// `then` if `condition` holds, as a value of the type of `otherwise`.
    fn either(&mut self, condition: ExprId, then: ExprId, otherwise: ExprId) -> ExprId {
        let Expr { ty, span, .. } = self.builder.program[otherwise];
        let then = self.retype(then, ty);
        self.builder.expression(ExprKind::Conditional(condition, then, otherwise), ty, span)
    }

    fn is_primitive(&self, ty: TypeId) -> bool {
        self.sort(ty).is_primitive()
    }
}
