fn main() {
    // Our constructor then runs before any other, so our fork handlers are the innermost.
    println!("cargo::rustc-cdylib-link-arg=-Wl,-z,initfirst");
}
