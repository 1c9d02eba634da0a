pub(crate) enum Source{File(std::path::PathBuf),Preset(String)}
pub(crate) fn launch(_:Option<Source>)->Result<(),String>{Ok(())}
