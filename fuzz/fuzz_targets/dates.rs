#![no_main]

libfuzzer_sys::fuzz_target!(|data: &str| rtwatch::maintenance::fuzz::dates(data));
