//! Shields the library from its caller's floating-point environment.
//!
//! The kernels hold integers in doubles, and are exact only if each operation rounds to nearest. The
//! cost models must round alike everywhere, and they compute with infinities. A host program may have
//! chosen another rounding, may flush tiny values to zero, or may trap on an exception, and a new
//! thread inherits all that. So all work with floats runs inside [`with_default_floats`]. That includes
//! the roots of big integers, which start from an estimate in floats.

use std::hint::black_box;

/// Runs `work` with rounding to nearest and no traps. Afterwards, even after a panic, the thread has
/// the modes and the exception flags that it had before.
pub(crate) fn with_default_floats<R>(work: impl FnOnce() -> R) -> R {
    let _saved = system::Saved::and_reset();
    // The compiler takes arithmetic on floats to have no effect and no order. These two barriers keep
    // it from moving any out of the shield.
    black_box(black_box(work)())
}

/// For assertions: whether 1 + 2^-60 and 1 - 2^-60 both round to 1.
pub(crate) fn rounds_to_nearest() -> bool {
    let (one, tiny) = black_box((1.0, 1.0 / (1u64 << 60) as f64));
    one + tiny == one - tiny
}

#[cfg(any(target_arch = "x86_64", all(target_arch = "x86", target_feature = "sse2")))]
mod system {
    use std::arch::asm;

    /// The register MXCSR at start-up: all exceptions masked, and no other bit.
    const DEFAULT: u32 = 0x1f80;

    /// The exceptions that have occurred, which change no result.
    const FLAGS: u32 = 0x3f;

    pub struct Saved(u32);

    impl Saved {
        pub fn and_reset() -> Self {
            let saved = read();
            if saved & !FLAGS != DEFAULT {
                write(DEFAULT);
            }
            Self(saved)
        }
    }

    impl Drop for Saved {
        fn drop(&mut self) {
            if read() != self.0 {
                write(self.0);
            }
        }
    }

    fn read() -> u32 {
        let mut register = 0u32;
        // SAFETY: it stores four bytes in a local variable.
        unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut register, options(nostack)) };
        register
    }

    fn write(register: u32) {
        // SAFETY: the value is the one that Rust assumes, or the one that the caller had.
        unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const register, options(nostack)) };
    }
}

#[cfg(target_arch = "aarch64")]
mod system {
    use std::arch::asm;

    /// The registers FPCR, which holds the modes and is 0 at start-up, and FPSR, which holds the flags.
    pub struct Saved(u64, u64);

    impl Saved {
        pub fn and_reset() -> Self {
            let (modes, flags);
            // SAFETY: it only reads two registers.
            unsafe { asm!("mrs {}, fpcr", "mrs {}, fpsr", out(reg) modes, out(reg) flags) };
            if modes != 0 {
                // SAFETY: these are the modes that Rust assumes.
                unsafe { asm!("msr fpcr, xzr") };
            }
            Self(modes, flags)
        }
    }

    impl Drop for Saved {
        fn drop(&mut self) {
            // SAFETY: the values are those that the caller had.
            unsafe { asm!("msr fpcr, {}", "msr fpsr, {}", in(reg) self.0, in(reg) self.1) };
        }
    }
}

/// On other processors the C library knows the registers. WebAssembly has only the default modes.
#[cfg(not(any(
    target_arch = "x86_64",
    all(target_arch = "x86", target_feature = "sse2"),
    target_arch = "aarch64"
)))]
mod system {
    /// Room for any system's `fenv_t`.
    #[repr(C, align(16))]
    pub struct Saved([u8; 256]);

    #[cfg(unix)]
    unsafe extern "C" {
        fn feholdexcept(saved: *mut Saved) -> i32;
        fn fesetenv(saved: *const Saved) -> i32;
        fn fesetround(mode: i32) -> i32;
    }

    impl Saved {
        pub fn and_reset() -> Self {
            #[cfg_attr(not(unix), allow(unused_mut))]
            let mut saved = Self([0; 256]);
            // SAFETY: `saved` has room, and FE_TONEAREST is 0 on every processor that Rust supports.
            #[cfg(unix)]
            unsafe {
                feholdexcept(&mut saved);
                fesetround(0);
            }
            saved
        }
    }

    #[cfg(unix)]
    impl Drop for Saved {
        fn drop(&mut self) {
            // SAFETY: `feholdexcept` has filled it.
            unsafe { fesetenv(self) };
        }
    }
}
