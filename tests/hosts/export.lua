-- Opens the session, gives Ardour a moment to take in the plugin's latency, and exports it.

AudioEngine:set_backend("None (Dummy)", "", "")
load_session(os.getenv("SESSION_DIR"), "session")
ARDOUR.LuaAPI.usleep(2000000)

local WAV = "75969a1c-3133-4694-864b-a1fa50e43348" -- the preset "WAV @ session-rate"
local export = Session:simple_export()
export:set_name("export")
export:set_folder(os.getenv("HOME"))
export:set_range(0, Session:current_end_sample())
assert(export:set_preset(WAV) and export:check_outputs() and export:run_export())

assert(io.open(os.getenv("DONE"), "w")):close()
close_session()
quit()
