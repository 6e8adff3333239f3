-- Makes a session in $EIGHTHS/8, or 4/4 for 8, with a tempo change after four bars. A plain track is
-- on the left, and one with a new Swingscope on the right. With $ON_BOTH, the plain one has one too.
-- ardour.py then adds the audio.

AudioEngine:set_backend("None (Dummy)", "", "")
create_session(os.getenv("SESSION_DIR"), "session", 44100)

local eighths = tonumber(os.getenv("EIGHTHS"))
local map = Temporal.TempoMap.write_copy()
if eighths ~= 8 then
	map:set_meter(Temporal.Meter(eighths, 8), Temporal.timepos_t(0))
end
map:set_tempo(Temporal.Tempo(100, 100, 4), Temporal.timepos_t(0))
map:set_tempo(Temporal.Tempo(133, 133, 4), Temporal.timepos_t.from_ticks(Temporal.ticks_per_beat * 2 * eighths))
Temporal.TempoMap.update(map)

for side, name in ipairs({ "plain", "swung" }) do
	local last = ARDOUR.PresentationInfo.max_order
	local track = Session:new_audio_track(1, 2, nil, 1, name, last, ARDOUR.TrackMode.Normal, true):front()
	track:pan_azimuth_control():set_value(side - 1, PBD.GroupControlDisposition.NoGroup)
	if name == "swung" or os.getenv("ON_BOTH") == "True" then
		local plugin = ARDOUR.LuaAPI.new_plugin(Session, "Swingscope", ARDOUR.PluginType.VST3, "")
		assert(not plugin:isnil(), "Ardour did not find the plugin")
		track:add_processor_by_index(plugin, 0, nil, true)
	end
end

ARDOUR.LuaAPI.usleep(500000)
Session:save_state("", false, false, false, false, false)
-- Ardour 7.3 crashes at about one exit in five, with no plugin loaded too. So it is not left to exit.
assert(io.open(os.getenv("DONE"), "w")):close()
ARDOUR.LuaAPI.usleep(600000000)
