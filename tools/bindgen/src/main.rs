//! `rill-bindgen <module.wasm> <folder>` writes `bindings_bg.wasm`, its glue and its types there.
//!
//! This is all that the build needs of `wasm-bindgen-cli`, whose HTTP and TLS stacks take minutes to compile.

use std::error::Error;

use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let [module, folder] = &arguments[..] else {
        return Err("usage: rill-bindgen <module.wasm> <folder>".into());
    };
    Ok(Bindgen::new()
        .input_path(module)
        .out_name("bindings")
        .bundler(true)?
        .typescript(true)
        .generate(folder)?)
}
