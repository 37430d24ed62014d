//! The text of the prelude, and which part of it has which function.

use rustc_hash::FxHashMap;
use std::sync::LazyLock;

#[derive(Clone, Copy)]
pub(super) struct Part {
    pub(super) text: &'static str,
    /// Whether it is written over the type `unit`, and so serves narrow and wide strings.
    pub(super) has_twin: bool,
}

macro_rules! parts {
    ($has_twin:literal: $($name:literal)*) => {
        &[$(Part { text: include_str!(concat!("../prelude/", $name, ".c")), has_twin: $has_twin }),*]
    };
}

const PARTS: [&[Part]; 2] = [
    parts! { true: "computed_format" "format" "numeral" "real" "scan" "text" },
    parts! { false:
        "buffer" "builtins" "ctype" "ctype_tables" "errno" "posix" "socket" "stdio" "stdlib" "stream"
        "string" "time" "verification" "wchar"
    },
];

/// Each wide function, and the narrow one whose text it shares.
const TWINS: &str = "wmemcmp=memcmp wmemchr=memchr wcslen=strlen wcsnlen=strnlen wcscmp=strcmp \
    wcsncmp=strncmp wcscasecmp=strcasecmp wcsncasecmp=strncasecmp wcscoll=strcoll wcsxfrm=strxfrm \
    wcpcpy=stpcpy wcpncpy=stpncpy wcscpy=strcpy wcsncpy=strncpy wcscat=strcat wcsncat=strncat \
    wcsdup=strdup wcschr=strchr wcschrnul=strchrnul wcsrchr=strrchr wcsspn=strspn wcscspn=strcspn \
    wcspbrk=strpbrk wcsstr=strstr wcstok=strtok_r wcstol=strtol wcstoul=strtoul wcstoll=strtoll \
    wcstoull=strtoull wcstoimax=strtoll wcstoumax=strtoull vswprintf=vsnprintf vwprintf=vprintf \
    vfwprintf=vfprintf";

/// Each function whose model is that of another.
const ALIASES: &str = "bcmp=memcmp index=strchr rindex=strrchr explicit_bzero=bzero \
    __strdup=strdup __strtok_r=strtok_r strtoimax=strtoll strtoumax=strtoull imaxabs=llabs \
    memalign=aligned_alloc secure_getenv=getenv ntohs=htons ntohl=htonl \
    __bswap_16=__builtin_bswap16 __bswap_32=__builtin_bswap32 __bswap_64=__builtin_bswap64 \
    fopen64=fopen getc=fgetc _IO_getc=fgetc putc=fputc _IO_putc=fputc putwc=fputwc fseeko=fseek \
    fseeko64=fseek ftello=ftell getc_unlocked=fgetc fgetc_unlocked=fgetc getchar_unlocked=getchar \
    putc_unlocked=fputc fputc_unlocked=fputc putchar_unlocked=putchar fputs_unlocked=fputs \
    fgets_unlocked=fgets fread_unlocked=fread fwrite_unlocked=fwrite fflush_unlocked=fflush \
    feof_unlocked=feof ferror_unlocked=ferror clearerr_unlocked=clearerr fileno_unlocked=fileno \
    open64=open fdatasync=fsync lstat=stat stat64=stat lstat64=stat fstat64=fstat remove=unlink \
    rmdir=unlink chdir=unlink mkdir=access chmod=access bind=connect getpeername=getsockname";

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) part: Part,
    /// Of the definition.
    pub(super) name: &'static str,
    pub(super) is_wide: bool,
}

static INDEX: LazyLock<FxHashMap<&str, Entry>> = LazyLock::new(|| {
    let mut index = FxHashMap::default();
    for &part in PARTS.into_iter().flatten() {
        let names = part.text.lines().filter_map(defined_name);
        index.extend(names.map(|name| (name, Entry { part, name, is_wide: false })));
    }
    for (pairs, is_wide) in [(TWINS, true), (ALIASES, false)] {
        for (name, other) in pairs.split(' ').filter_map(|pair| pair.split_once('=')) {
            index.insert(name, Entry { is_wide, ..index[other] });
        }
    }
    index
});

pub(super) fn find(name: &str) -> Option<Entry> {
    INDEX.get(name).copied()
}

/// A definition starts in the first column, and has its name before the first parenthesis.
fn defined_name(line: &str) -> Option<&str> {
    let is_in_name = |c: char| c == '_' || c.is_ascii_alphanumeric();
    if !line.starts_with(is_in_name) || line.starts_with("typedef") {
        return None;
    }
    line.split_once('(')?.0.rsplit(|c| !is_in_name(c)).next()
}
