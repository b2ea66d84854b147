//! A library to preload, which names on standard error each file that is to be synced.

#[unsafe(no_mangle)]
extern "C" fn fsync(descriptor: i32) -> i32 {
    if let Ok(path) = std::fs::read_link(format!("/proc/self/fd/{descriptor}")) {
        eprintln!("fsync {}", path.display());
    }
    0
}
