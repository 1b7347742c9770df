//! Exports that belong to no handle.

use libc::c_char;

use super::constants::*;
use super::guard::last_error;

/// The library's version, such as "0.1.0". The string lasts for ever.
#[unsafe(no_mangle)]
pub extern "C" fn nso_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// The name of a status, such as "NSO_STALLED", or "unknown status". The string lasts for ever.
#[unsafe(no_mangle)]
pub extern "C" fn nso_status_name(status: nso_status) -> *const c_char {
    let name = match status {
        NSO_OK => c"NSO_OK",
        NSO_RUNNING => c"NSO_RUNNING",
        NSO_NOT_A_SOLUTION => c"NSO_NOT_A_SOLUTION",
        NSO_STALLED => c"NSO_STALLED",
        NSO_UNBOUNDED => c"NSO_UNBOUNDED",
        NSO_ITERATION_LIMIT => c"NSO_ITERATION_LIMIT",
        NSO_EVALUATION_LIMIT => c"NSO_EVALUATION_LIMIT",
        NSO_TIME_LIMIT => c"NSO_TIME_LIMIT",
        NSO_STOPPED => c"NSO_STOPPED",
        NSO_INFEASIBLE => c"NSO_INFEASIBLE",
        NSO_ERROR_FILE => c"NSO_ERROR_FILE",
        NSO_ERROR_ARGUMENT => c"NSO_ERROR_ARGUMENT",
        NSO_ERROR_OPTION => c"NSO_ERROR_OPTION",
        NSO_ERROR_UNSUPPORTED => c"NSO_ERROR_UNSUPPORTED",
        NSO_ERROR_STATE => c"NSO_ERROR_STATE",
        NSO_ERROR_UNDEFINED => c"NSO_ERROR_UNDEFINED",
        NSO_ERROR_MEMORY => c"NSO_ERROR_MEMORY",
        NSO_ERROR_INTERNAL => c"NSO_ERROR_INTERNAL",
        NSO_ERROR_DERIVATIVE => c"NSO_ERROR_DERIVATIVE",
        _ => c"unknown status",
    };
    name.as_ptr()
}

/// Why this thread's last failing call failed, or "" if none has.
/// The string is valid until the thread's next failing call.
#[unsafe(no_mangle)]
pub extern "C" fn nso_last_error() -> *const c_char {
    last_error()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_version_macros_match_the_crate() {
        let macros = format!("{NSO_VERSION_MAJOR}.{NSO_VERSION_MINOR}.{NSO_VERSION_PATCH}");
        assert_eq!(macros, env!("CARGO_PKG_VERSION"));
    }
}
