//! What a Slurm job has been granted.

/// The threads to use where none are asked for, if not every core.
pub fn threads() -> Option<usize> {
    std::env::var("SLURM_CPUS_PER_TASK").ok()?.parse().ok().filter(|&n| n > 0)
}
