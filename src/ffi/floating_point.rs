//! Keeps the caller's floating-point environment apart from the library's.
//!
//! The methods compute with NaN and infinity on purpose, and Rust assumes IEEE 754's default modes.
//! A caller may trap exceptions, as a Fortran debug build does, or round another way.

use std::cell::Cell;

thread_local! {
    /// The environment of whoever made the innermost call that is under way on this thread.
    static CALLER: Cell<Environment> = const { Cell::new(Environment::BLANK) };
}

/// Runs `body` in the default modes, and then gives the caller its own modes and flags back.
/// `body` must not unwind.
#[inline]
pub(super) fn in_library<T>(body: impl FnOnce() -> T) -> T {
    CALLER.with(|caller| {
        let outer = caller.replace(Environment::hold());
        let value = apart(body);
        caller.replace(outer).restore();
        value
    })
}

/// Runs one of the caller's callbacks, from inside [`in_library`], in the caller's environment.
/// The flags that it raises and the modes that it sets are the caller's from then on.
#[inline]
pub(super) fn in_caller<T>(callback: impl FnOnce() -> T) -> T {
    CALLER.with(|caller| {
        caller.get().restore();
        let value = callback();
        caller.set(Environment::hold());
        value
    })
}

/// The compiler may move arithmetic across a change of modes, but not out of a call.
#[inline(never)]
fn apart<T>(body: impl FnOnce() -> T) -> T {
    std::hint::black_box(());
    body()
}

use platform::Environment;

/// Not by `fenv.h`, whose functions cost more than a small evaluation, and under MinGW run `cpuid`.
#[cfg(target_arch = "x86_64")]
mod platform {
    use std::arch::asm;

    /// The bits of MXCSR that record exceptions.
    const FLAGS: u32 = 0x3f;
    /// Every exception masked, rounding to nearest, and subnormal numbers kept.
    const DEFAULT_MODES: u32 = 0x1f80;

    /// Only SSE is in use, but for MinGW's `pow` and `exp`.
    const USES_X87: bool = cfg!(all(windows, target_env = "gnu"));
    /// The bits of the x87 control word that mask exceptions, and those that choose the rounding.
    const X87_MASKS: u16 = 0x3f;
    const X87_ROUNDING: u16 = 0xc00;
    /// The bits of its status word that record exceptions, pending ones too.
    const X87_FLAGS: u16 = 0x80ff;

    /// MXCSR, and the x87 unit's control word and flags.
    #[derive(Clone, Copy)]
    pub struct Environment(u32, (u16, u16));

    impl Environment {
        pub const BLANK: Self = Self(DEFAULT_MODES, (0, 0));

        /// Saves the environment, and sets the default modes.
        #[inline]
        pub fn hold() -> Self {
            let saved = read();
            if saved & !FLAGS != DEFAULT_MODES {
                write(DEFAULT_MODES | saved & FLAGS);
            }
            let x87 = if USES_X87 { read_x87() } else { (0, 0) };
            let modes = x87.0 & !X87_ROUNDING | X87_MASKS;
            if USES_X87 && modes != x87.0 {
                write_x87((modes, 0));
            }
            Self(saved, x87)
        }

        #[inline]
        pub fn restore(self) {
            if read() != self.0 {
                write(self.0);
            }
            if USES_X87 && read_x87() != self.1 {
                write_x87(self.1);
            }
        }
    }

    fn read_x87() -> (u16, u16) {
        let mut words = [0_u16; 2];
        // SAFETY: each instruction stores two bytes in `words`.
        unsafe {
            asm!("fnstcw [{0}]", "fnstsw [{0} + 2]", in(reg) &raw mut words, options(nostack))
        };
        (words[0], words[1] & X87_FLAGS)
    }

    fn write_x87((control, flags): (u16, u16)) {
        let mut image = [0_u16; 14];
        // SAFETY: the environment's image takes these 28 bytes.
        unsafe { asm!("fnstenv [{}]", in(reg) &raw mut image, options(nostack)) };
        (image[0], image[2]) = (control, image[2] & !X87_FLAGS | flags);
        // SAFETY: it is the image just stored, but for the modes and the flags.
        unsafe { asm!("fldenv [{}]", in(reg) &raw const image, options(nostack)) };
    }

    #[inline]
    fn read() -> u32 {
        let mut word = 0;
        // SAFETY: it stores four bytes in `word`.
        unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut word, options(nostack)) };
        word
    }

    #[inline]
    fn write(word: u32) {
        // SAFETY: the word was read from this register or is its default, so no reserved bit is set.
        unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const word, options(nostack)) };
    }
}

#[cfg(target_arch = "aarch64")]
mod platform {
    use std::arch::asm;

    /// The registers FPCR, which is 0 in the default modes, and FPSR.
    #[derive(Clone, Copy)]
    pub struct Environment {
        modes: u64,
        flags: u64,
    }

    impl Environment {
        pub const BLANK: Self = Self { modes: 0, flags: 0 };

        /// Saves the environment, and sets the default modes.
        #[inline]
        pub fn hold() -> Self {
            let (modes, flags);
            // SAFETY: it only reads the two registers.
            unsafe { asm!("mrs {}, fpcr", "mrs {}, fpsr", out(reg) modes, out(reg) flags) };
            if modes != 0 {
                // SAFETY: these are the modes that Rust assumes.
                unsafe { asm!("msr fpcr, xzr") };
            }
            Self { modes, flags }
        }

        /// The default modes must be in force.
        #[inline]
        pub fn restore(self) {
            // SAFETY: both values were read from these registers.
            unsafe {
                asm!("msr fpsr, {}", in(reg) self.flags);
                if self.modes != 0 {
                    asm!("msr fpcr, {}", in(reg) self.modes);
                }
            }
        }
    }
}

#[cfg(not(any(target_arch = "aarch64", target_arch = "x86_64")))]
mod platform {
    use libc::c_int;

    /// Room for C's `fenv_t`, which takes at most 32 bytes on the platforms that Rust supports.
    #[derive(Clone, Copy)]
    #[repr(C, align(16))]
    pub struct Environment([u8; 64]);

    /// `FE_TONEAREST`.
    const TO_NEAREST: c_int = 0;

    unsafe extern "C" {
        fn feholdexcept(saved: *mut Environment) -> c_int;
        fn fesetround(mode: c_int) -> c_int;
        fn fesetenv(saved: *const Environment) -> c_int;
    }

    impl Environment {
        pub const BLANK: Self = Self([0; 64]);

        /// Saves the environment, and sets the default modes.
        pub fn hold() -> Self {
            let mut saved = Self::BLANK;
            // SAFETY: `saved` is large enough, and aligned, for a `fenv_t`.
            unsafe {
                feholdexcept(&mut saved);
                fesetround(TO_NEAREST);
            }
            saved
        }

        pub fn restore(self) {
            // SAFETY: `feholdexcept` wrote it.
            unsafe { fesetenv(&self) };
        }
    }
}
