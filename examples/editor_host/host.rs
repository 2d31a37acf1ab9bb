//! The main thread: the plugin, the window that holds its editor, and the commands.
#![expect(unsafe_code, reason = "a host loads a plugin and hands it a window")]

use std::ffi::CString;
use std::path::Path;
use std::sync::Mutex;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, Sender, TryRecvError};
use std::thread::{self, Thread};
use std::time::Duration;

use bs775::{Layout, Setting};
use clack_extensions::audio_ports_config::{AudioPortsConfigBuffer, PluginAudioPortsConfig};
use clack_extensions::gui::{GuiConfiguration, GuiSize, HostGui, HostGuiImpl, PluginGui};
use clack_extensions::params::{ParamInfoBuffer, PluginParams};
use clack_host::events::event_types::ParamValueEvent;
use clack_host::prelude::*;

use crate::frame::{self, Frame};
use crate::mix::SAMPLE_RATE;
use crate::player::{self, BLOCK, Progress};

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

const TICK: Duration = Duration::from_millis(10);

pub struct Host;

impl HostHandlers for Host {
    type Shared<'a> = Requests;
    type MainThread<'a> = ();
    type AudioProcessor<'a> = ();

    fn declare_extensions(extensions: &mut HostExtensions<Self>, _: &Requests) {
        extensions.register::<HostGui>();
    }
}

/// What the plugin has asked for.
pub struct Requests {
    main_thread: Thread,
    callback: AtomicBool,
    size: Mutex<Option<GuiSize>>,
}

impl SharedHandler<'_> for Requests {
    fn request_restart(&self) {}
    fn request_process(&self) {}
    fn request_callback(&self) {
        self.callback.store(true, Relaxed);
        self.main_thread.unpark();
    }
}

impl HostGuiImpl for Requests {
    fn resize_hints_changed(&self) {}
    fn closed(&self, _: bool) {}

    fn request_resize(&self, size: GuiSize) -> Result<(), HostError> {
        *self.size.lock().expect("no thread panics") = Some(size);
        self.main_thread.unpark();
        Ok(())
    }

    fn request_show(&self) -> Result<(), HostError> {
        Err(HostError::Message("the window is opened by a command"))
    }

    fn request_hide(&self) -> Result<(), HostError> {
        Err(HostError::Message("the window is closed by a command"))
    }
}

pub fn run(layout: Layout, scale: f64) -> Outcome<()> {
    let entry = match std::env::var_os("FOLD775_BUNDLES") {
        // SAFETY: it is our own library.
        Some(folder) => unsafe { PluginEntry::load(Path::new(&folder).join("Fold775.clap"))? },
        // SAFETY: this is the entry that the bundle exports, linked in.
        None => unsafe { PluginEntry::load_from_raw(&bs775::clap_entry, c"")? },
    };
    let factory = entry.get_plugin_factory().ok_or("no factory")?;
    let id = factory.plugin_descriptor(0).and_then(|it| it.id()).ok_or("no plugin")?;
    let info = HostInfo::new("editor_host", "Fold775", "", "1")?;
    let requests =
        Requests { main_thread: thread::current(), callback: false.into(), size: Mutex::default() };
    let mut plugin = PluginInstance::<Host>::new(|_| requests, |_| (), &entry, id, &info)?;
    choose_buses(&mut plugin, layout)?;
    let configuration = PluginAudioConfiguration {
        sample_rate: SAMPLE_RATE,
        min_frames_count: BLOCK as u32,
        max_frames_count: BLOCK as u32,
    };
    let processor = plugin.activate(|_, _| (), configuration)?;

    let progress = Progress::default();
    let (changes, to_play) = mpsc::channel();
    thread::scope(|scope| {
        let player = scope.spawn(|| player::play(processor, layout, to_play, &progress));
        let mut session = Session { plugin, changes, progress: &progress, scale, frame: None };
        let outcome = session.serve();
        session.close()?;
        drop(session.changes);
        session.plugin.deactivate(player.join().map_err(|_| "the audio thread panicked")?);
        outcome
    })
}

fn choose_buses(plugin: &mut PluginInstance<Host>, layout: Layout) -> Outcome<()> {
    let plugin = plugin.plugin_handle();
    let configs: PluginAudioPortsConfig = plugin.get_extension().ok_or("no configurations")?;
    let mut buffer = AudioPortsConfigBuffer::new();
    let id = (0..configs.count(&plugin)).find_map(|index| {
        let config = configs.get(&plugin, index, &mut buffer)?;
        (Layout::named(&String::from_utf8_lossy(config.name)) == Some(layout)).then_some(config.id)
    });
    Ok(configs.select(&plugin, id.ok_or("the plugin has no such bus")?)?)
}

struct Session<'a> {
    plugin: PluginInstance<Host>,
    changes: Sender<ParamValueEvent>,
    progress: &'a Progress,
    scale: f64,
    frame: Option<Frame>,
}

impl Session<'_> {
    fn serve(&mut self) -> Outcome<()> {
        let (sender, lines) = mpsc::channel();
        let main_thread = thread::current();
        thread::spawn(move || {
            for line in std::io::stdin().lines() {
                sender.send(line).ok();
                main_thread.unpark();
            }
            drop(sender);
            main_thread.unpark();
        });
        loop {
            self.attend()?;
            match lines.try_recv() {
                Ok(line) => println!("ok {}", self.obey(&line?)?),
                Err(TryRecvError::Empty) => thread::park_timeout(frame::EVENT_PERIOD),
                Err(TryRecvError::Disconnected) => return Ok(()),
            }
        }
    }

    fn attend(&mut self) -> Outcome<()> {
        frame::dispatch_events();
        if self.plugin.access_shared_handler(|requests| requests.callback.swap(false, Relaxed)) {
            self.plugin.call_on_main_thread_callback();
        }
        let size = self.plugin.access_shared_handler(|requests| requests.size.lock().ok()?.take());
        size.map_or(Ok(()), |size| self.fit_window(size))
    }

    fn obey(&mut self, line: &str) -> Outcome<String> {
        let seconds_a_block = BLOCK as f64 / SAMPLE_RATE;
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            ["open"] => return self.open(),
            ["close"] => self.close()?,
            ["size", width, height] => {
                let asked = GuiSize { width: width.parse()?, height: height.parse()? };
                let (gui, plugin) = (self.gui()?, self.plugin.plugin_handle());
                let size = gui.adjust_size(&plugin, asked).ok_or("the editor is closed")?;
                gui.set_size(&plugin, size)?;
                self.fit_window(size)?;
                return Ok(format!("{} {}", size.width, size.height));
            }
            ["set", id, text] => {
                let (params, id) = self.parameter(id)?;
                let value =
                    params.text_to_value(&self.plugin.plugin_handle(), id, &CString::new(text)?);
                let value = value.ok_or("the parameter does not take that value")?;
                self.changes.send(ParamValueEvent::new(0, id, Pckn::match_all(), value))?;
                self.play(2)?;
            }
            ["get", id] => {
                let (params, id) = self.parameter(id)?;
                let plugin = self.plugin.plugin_handle();
                let value = params.get_value(&plugin, id).ok_or("no value")?;
                let mut text = [0; 64];
                let text = params.value_to_text(&plugin, id, value, &mut text)?;
                return Ok(String::from_utf8_lossy(text).into());
            }
            ["play", seconds] => self.play((seconds.parse::<f64>()? / seconds_a_block) as u64)?,
            [order @ ("stop" | "start")] => {
                self.progress.is_stopped.store(order == "stop", Relaxed)
            }
            ["keys"] => return Ok(self.frame.as_ref().map_or(0, Frame::take_keys).to_string()),
            ["gestures"] => return Ok(self.progress.open_gestures.load(Relaxed).to_string()),
            _ => return Err(format!("there is no command {line:?}").into()),
        }
        Ok(String::new())
    }

    fn play(&mut self, blocks: u64) -> Outcome<()> {
        let end = self.progress.blocks.load(Relaxed) + blocks;
        self.progress.hurry_until.store(end, Relaxed);
        while self.progress.blocks.load(Relaxed) < end {
            self.attend()?;
            thread::sleep(TICK);
        }
        Ok(())
    }

    fn parameter(&mut self, id: &str) -> Outcome<(PluginParams, ClapId)> {
        let name = Setting::from_id(id)?.name().as_bytes();
        let plugin = self.plugin.plugin_handle();
        let params: PluginParams = plugin.get_extension().ok_or("no parameters")?;
        let mut buffer = ParamInfoBuffer::new();
        let id = (0..params.count(&plugin)).find_map(|index| {
            params
                .get_info(&plugin, index, &mut buffer)
                .filter(|it| it.name == name)
                .map(|it| it.id)
        });
        Ok((params, id.ok_or("the plugin has no such parameter")?))
    }

    fn gui(&mut self) -> Outcome<PluginGui> {
        Ok(self.plugin.plugin_handle().get_extension().ok_or("the plugin has no editor")?)
    }

    fn open(&mut self) -> Outcome<String> {
        self.close()?;
        let (gui, plugin) = (self.gui()?, self.plugin.plugin_handle());
        gui.create(&plugin, GuiConfiguration { api_type: frame::API, is_floating: false })?;
        gui.set_scale(&plugin, self.scale)?;
        let size = gui.get_size(&plugin).ok_or("the editor has no size")?;

        let frame = self.frame.insert(Frame::open(size)?);
        // SAFETY: `close` destroys the editor before its parent.
        unsafe { gui.set_parent(&plugin, frame.handle())? };
        // A real host takes its time, and the editor must not depend on a quick one.
        thread::sleep(20 * TICK);
        gui.show(&plugin)?;
        Ok(format!("{} {}", size.width, size.height))
    }

    fn fit_window(&self, size: GuiSize) -> Outcome<()> {
        self.frame.as_ref().map(|frame| frame.resize(size)).transpose()?;
        Ok(())
    }

    fn close(&mut self) -> Outcome<()> {
        if let Some(_frame) = self.frame.take() {
            self.gui()?.destroy(&self.plugin.plugin_handle());
        }
        Ok(())
    }
}
