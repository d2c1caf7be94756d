"""What keeps an auction moving: arrival stamps, heartbeats, timers, the watchdog and the push to sockets."""
