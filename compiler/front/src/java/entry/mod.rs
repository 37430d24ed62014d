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
mod standard;
mod statics;

use super::Java;
use super::class::{CONSTRUCTOR, ClassId, FieldId, Method, MethodId, OBJECT, Visibility};
use crate::annotation;
use crate::common::{self, Builder};
use crate::syntax::SyntaxNode;
use footprint::Footprint;
use ir_specs::assumption::Assumption;
use ir_specs::ast::*;
use ir_specs::source::Span;
use rustc_hash::FxHashMap;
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
    /// Also follows the objects of each entry, since that decides what its inputs need.
    pub(super) fn add_launchers(&mut self) {
        let main = self.main_method();
        self.builder.program.main = main.and_then(|main| self.classes[main].function);
        self.choose_entries();
        self.note_unresolved_assignments();
        self.start_analysis();
        let functions: Vec<FunctionId> = self.builder.program.functions.keys().collect();
        let methods: FxHashMap<FunctionId, MethodId> = self
            .classes
            .methods
            .iter()
            .filter_map(|(method, declared)| Some((declared.function?, method)))
            .collect();
        let (entries, others): (Vec<_>, Vec<_>) =
            functions.into_iter().partition(|&function| self.may_be_entry(function));
        for function in entries {
            let Some(&method) = methods.get(&function) else {
                self.analyse(function);
                continue;
            };
            let declared = &self.classes[method];
            let is_main = Some(method) == main
                || declared.is_static && declared.name == "main" && self.takes_strings(method);
            self.launch(Entry { method, function, is_main });
        }
        self.refuse_as_entries(
            others.into_iter().filter(|function| methods.contains_key(function)).collect(),
        );
    }

    /// Where nothing asks for an entry, they are the outermost methods that other classes can
    /// call, in the files that the user has named.
    fn choose_entries(&mut self) {
        let Builder { program, annotations, .. } = &self.builder;
        let is_plain = program.main.is_none()
            && annotations.is_empty()
            && !program.functions.values().any(|one| one.has_contract);
        let is_candidate = |method: &&Method| {
            let class = &self.classes[method.class];
            let is_named = (class.span.0.as_u32() as usize)
                < self.classes.units.len() - 1 - self.options.neighbours;
            let is_hidden = method.visibility == Visibility::Private || class.is_local || !is_named;
            method.node.is_some() && !method.is_generated && !(is_plain && is_hidden)
        };
        let functions: Vec<FunctionId> = self
            .classes
            .methods
            .values()
            .filter(is_candidate)
            .filter_map(|method| method.function)
            .collect();
        let calls =
            if is_plain || !annotations.is_empty() { self.possible_calls() } else { Vec::new() };
        self.specified.extend(annotation::choose_entries(
            &mut self.builder,
            &functions,
            &[],
            &calls,
            is_plain,
        ));
    }

    /// Entries are picked by name, so that one stands for its overloads too.
    fn may_be_entry(&self, function: FunctionId) -> bool {
        let (program, name) = (&self.builder.program, &self.builder.program[function].name);
        let is_default = |(other, own): (FunctionId, &Function)| {
            own.name == *name
                && (program.main == Some(other)
                    || own.has_contract
                    || program.annotated.contains(&other))
        };
        match &self.options.entry {
            _ if name.ends_with("<lambda>") => false,
            _ if self.options.keeps_every_entry => true,
            Some(entry) => name
                .strip_suffix(entry)
                .is_some_and(|outer| outer.is_empty() || outer.ends_with('.')),
            None => program.functions.iter().any(is_default),
        }
    }

    /// The code that `functions` share with the entries is made for the objects of those alone.
    fn refuse_as_entries(&mut self, functions: Vec<FunctionId>) {
        let Some(&first) = functions.first() else { return };
        let (span, void) = (self.builder.program[first].span, self.builder.void());
        let launcher = self.function(OBJECT, "<start>", void, true, span);
        self.builder.program.functions[launcher].body =
            Some(self.refusal("an entry that the program was not compiled for", span));
        self.builder
            .program
            .launchers
            .extend(functions.into_iter().map(|function| (function, launcher)));
    }

    /// Inputs bring the calls that they make run, which may read more of the inputs.
    fn launch(&mut self, entry: Entry) {
        self.analyse_code(entry.function);
        let mut footprint = self.footprint_of(entry.function);
        loop {
            let start = self.launcher(entry, &footprint).unwrap_or(entry.function);
            self.analyse(start);
            let further = self.footprint_of(entry.function);
            if further == footprint {
                return;
            }
            footprint = further;
        }
    }

    /// Without a `declaration`, it is `this` or the object around an inner one.
    fn may_be_null(&self, launch: &Launch, declaration: Option<SyntaxNode>) -> bool {
        declaration.is_some_and(|node| !launch.is_specified || self.nullness.is_nullable(&node))
    }

    /// Makes the launcher of `entry` anew, if it needs one.
    fn launcher(&mut self, entry: Entry, footprint: &Footprint) -> Option<FunctionId> {
        let Entry { method, function, is_main } = entry;
        let (class, span) = (self.classes[method].class, self.builder.program[function].span);
        let is_specified = self.specified.contains(&function);
        let sources = self.sources(entry, footprint);
        let statics = if is_main { Vec::new() } else { self.statics_in(footprint) };
        let mut changing = statics.clone();
        changing.retain(|&field| self.can_differ(footprint, field));
        let references = self.reference_inputs(entry, &sources, &statics, footprint);
        let is_given = |&(parameter, source): &(VariableId, Source)| {
            source == Source::Ignored || self.is_plain(self.builder.program[parameter].ty)
        };
        if self.classes[class].initialiser.is_none()
            && !is_specified
            && changing.is_empty()
            && references.is_empty()
            && sources.iter().all(is_given)
        {
            return None;
        }
        let (name, void) = (format!("<start {}>", self.classes[method].name), self.builder.void());
        let earlier = self.builder.program.launchers.get(&function).copied();
        let launcher = earlier.unwrap_or_else(|| self.function(class, &name, void, true, span));
        self.builder.program.launchers.insert(function, launcher);
        self.builder.program.functions[launcher].parameters.clear();
        self.builder.program.reliances.retain(|(owner, _)| *owner != Some(launcher));
        let launch = &mut Launch {
            launcher,
            span,
            footprint,
            is_specified,
            path: Vec::new(),
            parts: 0,
            repetition: Repetition::Certain,
            sharing: Sharing::default(),
        };
        self.within(OBJECT, span, |java| {
            common::statement::function_body(java, launcher, span, |java| {
                let mut steps = Vec::from_iter(java.trigger(class, span));
                let mut changes = Vec::new();
                if !changing.is_empty() && !java.assumes_fresh_globals(launch, &changing) {
                    changes = java.change_statics(launch, &changing);
                    java.rely_on_early_initialisation(&statics, span);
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
        Some(launcher)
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
                _ if self.classes[class].is_enum() => false,
                _ if self.classes.has_local_subclass(class) => true,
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
        let mut declarations = self.classes[entry.method].parameters.clone();
        let mut arguments = Vec::new();
        for (position, &(parameter, source)) in sources.iter().enumerate() {
            let Variable { name, ty, .. } = self.builder.program[parameter].clone();
            // `this` and the object around it come before the parameters that are declared.
            let is_declared = sources.len() - position == declarations.len();
            let declaration = is_declared.then(|| declarations.remove(0));
            let declared = self.variable_ty(parameter);
            let value = match source {
                Source::Ignored => Some(self.number(0, ty, span)),
                Source::CommandLine => self.command_line(launch, &name, ty),
                Source::NewObject if are_simple => Some(self.allocate(class, span)),
                Source::NewObject => Some(self.any_new_object(launch, class)),
                Source::This if are_simple && self.classes[class].is_abstract => {
                    let first = self.receivers(entry.method).first().copied();
                    let object = first.and_then(|own| self.of_subclass(launch, &name, own, false));
                    object.map(|object| self.retype(object, ty))
                }
                _ if are_simple => self.simple_value(launch, &name, &declared, false),
                Source::This => self.any_receiver(launch, entry.method),
                Source::Caller => {
                    let may_be_null = self.may_be_null(launch, declaration);
                    self.any_value(launch, &name, &declared, may_be_null)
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
    fn command_line(&mut self, launch: &mut Launch, name: &str, ty: TypeId) -> Option<ExprId> {
        let (span, class) = (launch.span, self.library("String"));
        let (mut own, string) = self.input_object(class, span);
        own.extend(self.standard_fields(
            launch,
            &format!("{name}[]"),
            string,
            class,
            Self::unshared_value,
        )?);
        let ((steps, count), string) = (self.any_length(name, span), self.after(own, string, span));
        let array = self.nested_arrays(ty, &[count], span);
        let array = self.filled(array, string);
        Some(self.after(steps, array, span))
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
