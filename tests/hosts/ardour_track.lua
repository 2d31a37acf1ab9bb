-- Saves a session with Fold775 on an empty 5.1 track.
--
--   ardour7-lua ardour_track.lua SESSION_FOLDER

AudioEngine:set_backend("None (Dummy)", "", "")
assert(create_session(arg[1], "fold", 48000))
local track = Session:new_audio_track(6, 6, nil, 1, "Mix", -1, ARDOUR.TrackMode.Normal, true):front()
track:set_strict_io(true)
local insert = ARDOUR.LuaAPI.new_plugin(Session, "Fold775", ARDOUR.PluginType.VST3, "")
assert(not insert:isnil(), "Ardour has not scanned Fold775")
assert(track:add_processor_by_index(insert, 0, nil, true) == 0)
Session:save_state("", false, false, false, false, false)
track, insert = nil, nil
collectgarbage()
close_session()
