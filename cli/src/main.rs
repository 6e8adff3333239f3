//! The `swingscope` command.

fn main() {}
