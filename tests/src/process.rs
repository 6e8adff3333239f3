//! What this process is using, as Linux reports it.

use std::fs;

use anyhow::{Context, Result};

fn status(field: &str) -> Result<f64> {
    let status = fs::read_to_string("/proc/self/status").context("this needs Linux's /proc")?;
    let line = status.lines().find_map(|line| line.strip_prefix(field));
    Ok(line.and_then(|line| line.split_whitespace().next()).context("no such field")?.parse()?)
}

/// The memory that is resident.
pub fn resident_mb() -> Result<f64> {
    Ok(status("VmRSS:")? * 1024.0 / 1e6)
}

/// The threads that are alive.
pub fn threads() -> Result<usize> {
    Ok(status("Threads:")? as usize)
}

/// The CPU time of every living thread but the main one.
pub fn other_threads_cpu_s() -> Result<f64> {
    let main = std::process::id().to_string();
    let mut total_ns = 0.0;
    for task in fs::read_dir("/proc/self/task").context("this needs Linux's /proc")? {
        let task = task?;
        if task.file_name() != *main {
            let stats = fs::read_to_string(task.path().join("schedstat"))?;
            total_ns += stats.split(' ').next().unwrap_or_default().parse::<f64>()?;
        }
    }
    Ok(total_ns / 1e9)
}
