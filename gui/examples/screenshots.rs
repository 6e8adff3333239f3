//! Renders the pictures in the docs, from synthesized drums played through the real meter.
//!
//! ```text
//! cargo run -p swingscope-gui --example screenshots --features screenshots [-- FOLDER [FILTER]]
//! ```
//!
//! With no folder it writes those in `docs/images`. With one, it fills it with
//! every state at the smallest size, the default and 200 %, or those whose names hold `FILTER`.

#[path = "../tests/editor/scenes.rs"]
mod scenes;

use std::error::Error;
use std::path::{Path, PathBuf};

use egui::Vec2;
use egui_kittest::Harness;
use swingscope_gui::{App, DEFAULT_SIZE, Editor, MIN_SIZE, Page, Scene};

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args_os().skip(1);
    let Some(folder) = arguments.next().map(PathBuf::from) else {
        let images = Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs/images");
        let scenes = [
            ("meter".into(), scenes::drummer()),
            ("practice".into(), scenes::student()),
            ("groove".into(), scenes::funk()),
            ("tracks".into(), scenes::band()),
            ("app".into(), scenes::in_the_app()),
        ];
        return render(&images, scenes, DEFAULT_SIZE, 2.0);
    };
    let filter = arguments.next().unwrap_or_default().to_string_lossy().into_owned();
    let states = scenes::every_state().into_iter().map(|(name, model)| (name, Scene::from(model)));
    let mut audio = scenes::in_the_app();
    audio.page = Some(Page::Audio);
    let others = [
        ("drums", scenes::drummer()),
        ("groove", scenes::funk()),
        ("tracks", scenes::band()),
        ("app", scenes::in_the_app()),
        ("app-audio", audio),
    ];
    let states: Vec<_> = states.chain(others).collect();
    for (size_name, size, scale) in
        [("smallest", MIN_SIZE, 1.0), ("default", DEFAULT_SIZE, 1.0), ("200", DEFAULT_SIZE, 2.0)]
    {
        let named =
            states.iter().map(|(name, scene)| (format!("{name}-{size_name}"), scene.clone()));
        render(&folder, named.filter(|(name, _)| name.contains(&filter)), size, scale)?;
    }
    Ok(())
}

fn render(
    folder: &Path,
    scenes: impl IntoIterator<Item = (String, Scene)>,
    size: Vec2,
    scale: f32,
) -> Result<(), Box<dyn Error>> {
    std::fs::create_dir_all(folder)?;
    let mut editor = Editor::default();
    let mut harness = Harness::builder()
        .with_size(size)
        .with_pixels_per_point(scale)
        .build_ui_state(move |ui, scene| _ = editor.draw(ui, scene), Scene::default());
    for (name, scene) in scenes {
        harness.set_size(if scene.app.is_some() { size + App::MIN_SIZE - MIN_SIZE } else { size });
        *harness.state_mut() = scene;
        harness.run_steps(4);
        let path = folder.join(name + ".png");
        harness.render()?.save(&path)?;
        println!("{}", path.display());
    }
    Ok(())
}
