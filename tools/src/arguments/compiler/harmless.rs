//! The flags of GCC and Clang that cannot change what a program means, or that ask for what psqc
//! does anyway: those for messages, debugging, optimisation, hardening, dependencies and linking.

/// Their value is attached, or else the next word.
pub(super) const WITH_VALUE: [&str; 9] =
    ["-o", "-MF", "-MT", "-MQ", "-MJ", "-L", "-l", "-Xassembler", "--param"];

const WHOLE: &str = "-c -S -E -v -w -s -p -pg -pie -no-pie -pipe -pedantic -pedantic-errors -M -MM \
    -MD -MMD -MP -MG -static -shared -rdynamic -nostdlib -nostartfiles -nodefaultlibs --coverage \
    -save-temps -Qunused-arguments -Xpreprocessor -- -march=x86-64 -march=i686 \
    -mfpmath=sse -fexceptions -frtti \
    -fdelete-null-pointer-checks -fno-delete-null-pointer-checks -fmath-errno -fno-math-errno \
    -fexcess-precision=standard -ffp-contract=off -fPIE -fpie -ftrapv";

/// How their names start.
const FAMILIES: &str = "-O -g -mtune= -mcmodel= --target=x86_64-linux --target=x86_64-pc-linux \
    --target=x86_64-unknown-linux";

/// How their names start after `-f` or `-fno-`.
const FEATURES: &str = "align- analyzer asynchronous-unwind-tables builtin cf-protection \
    color-diagnostics common coverage data-sections debug- diagnostics- dump- eliminate-unused- \
    fat-lto-objects file-prefix-map function-sections ident inline ipa- jump-tables keep- lto \
    macro-prefix-map max-errors message-length omit-frame-pointer optimize-sibling-calls \
    permissive plt profile- record-gcc-switches sanitize semantic-interposition show-column stack- \
    strict-aliasing syntax-only test-coverage tree- unroll- unwind-tables use-ld= var-tracking \
    verbose-asm visibility zero-call-used-regs";

/// How their names start after `-m` or `-mno-`.
const MACHINE: &str = "omit-leaf-frame-pointer red-zone indirect-branch function-return";

pub(super) fn is_harmless(flag: &str) -> bool {
    let starts = |rest: &str, list: &str| list.split(' ').any(|start| rest.starts_with(start));
    let switch = |start, list| {
        let rest = flag.strip_prefix(start);
        // The opposite of a flag that changes meaning is the default.
        rest.is_some_and(|rest: &str| match rest.strip_prefix("no-") {
            Some(rest) => starts(rest, list) || !is_on_by_default(rest),
            None => starts(rest, list) || is_on_by_default(rest),
        })
    };
    match flag {
        "-Ofast" | "-fno-asm" | "-fno-gnu-keywords" => false,
        _ if flag.starts_with("-Wl,") => !flag.contains("-wrap") && !flag.contains("-defsym"),
        _ => {
            WHOLE.split(' ').any(|whole| whole == flag)
                || flag.starts_with("-W")
                || starts(flag, FAMILIES)
                || switch("-f", FEATURES)
                || switch("-m", MACHINE)
        }
    }
}

/// Whether turning this off changes meaning.
fn is_on_by_default(feature: &str) -> bool {
    let features = "strict-overflow signed- hosted operator-names \
        elide-constructors dollars-in-identifiers threadsafe-statics access-control \
        sized-deallocation aligned-new trapping-math mmx fxsr 80387";
    features.split(' ').any(|own| feature.starts_with(own)) || ["sse", "sse2"].contains(&feature)
}
