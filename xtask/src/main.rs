fn main() -> anyhow::Result<()> {
    let args: Vec<String> = std::env::args().skip(3).collect();
    nice_plug_xtask::chdir_workspace_root()?;
    let status = std::process::Command::new("cargo")
        .args(["rustc", "--package", "bs775", "--lib", "--crate-type", "cdylib"])
        .args(&args)
        .status()?;
    anyhow::ensure!(status.success(), "could not build the plugin");
    nice_plug_xtask::bundle("target".as_ref(), "bs775", &args, false)
}
