-- Puts Fold775 on a bus of a headless Ardour and prints what Ardour's meters read behind it.
--
--   ardour7-lua ardour.lua SESSION_FOLDER CHANNELS
--
-- A line "input N: ..." gives the gain from input N to each channel. Then the generator is
-- started ("playing: ...") and the session is saved and opened again ("reopened: ...").

local folder, channels = arg[1], tonumber(arg[2])
local DC = 0.5

local function wait(cycles)
  assert(ARDOUR.LuaAPI.wait_for_process_callback(cycles, 30000), "the engine stands still")
end

local function print_peaks(label, bus, reference)
  local meter, peaks = bus:peak_meter(), {}
  wait(20)
  meter:reset_max()
  wait(10)
  for channel = 1, channels do
    local decibels = meter:meter_level(channel - 1, ARDOUR.MeterType.MeterMaxPeak)
    peaks[channel] = string.format("%.5f", 10 ^ (decibels / 20) / reference)
  end
  print(label .. ": " .. table.concat(peaks, " "))
end

local function set(insert, name, value)
  local plugin = insert:to_insert():plugin(0)
  for index = 0, plugin:parameter_count() - 1 do
    if plugin:parameter_label(index) == name then
      return assert(ARDOUR.LuaAPI.set_processor_param(insert, index, value))
    end
  end
  error("no parameter " .. name)
end

AudioEngine:set_backend("None (Dummy)", "", ""):set_device_name("DC -6dBFS (+.5)")
assert(create_session(folder, "fold", 48000))

local bus = Session:new_audio_route(
  channels, channels, nil, 1, "Mix", ARDOUR.PresentationInfo.Flag.AudioBus, -1
):front()
bus:set_strict_io(true) -- as the mixer window does
local insert = ARDOUR.LuaAPI.new_plugin(Session, "Fold775", ARDOUR.PluginType.VST3, "")
assert(not insert:isnil(), "Ardour has not scanned Fold775")
assert(bus:add_processor_by_index(insert, 0, nil, true) == 0)
print("width: " .. insert:output_streams():n_audio())

for channel = 1, channels do
  local port = bus:input():audio(channel - 1)
  port:connect("system:capture_1")
  print_peaks("input " .. channel, bus, DC)
  port:disconnect_all()
end

local ALIGNMENT = 1
set(insert, "Signal", ALIGNMENT)
print_peaks("playing", bus, 1)
Session:save_state("", false, false, false, false, false)
bus, insert = nil, nil
collectgarbage()
close_session()

assert(load_session(folder, "fold"))
print_peaks("reopened", Session:route_by_name("Mix"), 1)
collectgarbage()
close_session()
