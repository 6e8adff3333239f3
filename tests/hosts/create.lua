-- Makes a session with a plain track on the left and a re-swung one on the right, and a tempo
-- change after four bars. test_ardour.py then adds the audio and sets the mode.

AudioEngine:set_backend("None (Dummy)", "", "")
create_session(os.getenv("SESSION_DIR"), "session", 44100)

local map = Temporal.TempoMap.write_copy()
map:set_tempo(Temporal.Tempo(100, 100, 4), Temporal.timepos_t(0))
map:set_tempo(Temporal.Tempo(133, 133, 4), Temporal.timepos_t.from_ticks(Temporal.ticks_per_beat * 16))
Temporal.TempoMap.update(map)

for side, name in ipairs({ "plain", "swung" }) do
	local last = ARDOUR.PresentationInfo.max_order
	local track = Session:new_audio_track(1, 2, nil, 1, name, last, ARDOUR.TrackMode.Normal, true):front()
	track:pan_azimuth_control():set_value(side - 1, PBD.GroupControlDisposition.NoGroup)
	if name == "swung" then
		local plugin = ARDOUR.LuaAPI.new_plugin(Session, "Swingscope", ARDOUR.PluginType.VST3, "")
		assert(not plugin:isnil(), "Ardour did not find the plugin")
		track:add_processor_by_index(plugin, 0, nil, true)
	end
end

ARDOUR.LuaAPI.usleep(500000)
Session:save_state("", false, false, false, false, false)
assert(io.open(os.getenv("DONE"), "w")):close()
close_session()
quit()
