import { Pause, Play } from "lucide-preact";
import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { Time } from "../charts/day-chart.js";
import { clock, MINUTES_PER_DAY } from "../format.js";
import { IconButton } from "../ui/controls.js";

/** How long an hour of the day lasts while playing. */
const HOUR_MS = 700;

interface TimeBarProps {
  time: Time;
  stepMinutes: number;
  /** The steps in which a limit binds or is broken. */
  marked: number[];
}

export function TimeBar({ time, stepMinutes, marked }: TimeBarProps): VNode {
  const [playing, setPlaying] = useState(false);
  const steps = MINUTES_PER_DAY / stepMinutes;
  const step = Math.floor(time.minutes / stepMinutes);

  // Each step schedules the next once it is shown, so a slow machine plays slower and never falls behind.
  useEffect(() => {
    if (!playing) return;
    const timer = setTimeout(() => time.onChange(((step + 1) % steps) * stepMinutes), (HOUR_MS * stepMinutes) / 60);
    return () => clearTimeout(timer);
  }, [playing, step, stepMinutes]);

  const position = (at: number): { left: string } => ({ left: `${(100 * at) / (steps - 1)}%` });
  return (
    <div class="time-bar">
      <IconButton class="play" label={playing ? "Pause" : "Play the day"} onClick={() => setPlaying(!playing)}>
        {playing ? <Pause size={15} fill="currentColor" /> : <Play size={15} fill="currentColor" />}
      </IconButton>
      <time>{clock(step * stepMinutes)}</time>
      <div class="track">
        <input
          type="range"
          aria-label="Time of day"
          aria-valuetext={clock(step * stepMinutes)}
          max={steps - 1}
          value={step}
          onInput={(event) => time.onChange(event.currentTarget.valueAsNumber * stepMinutes)}
        />
        <div class="track-marks" aria-hidden="true">
          {marked.map((at) => (
            <i style={position(at)} />
          ))}
          {[0, 3, 6, 9, 12, 15, 18, 21].map((hour) => (
            <span style={position((hour * 60) / stepMinutes)}>{clock(hour * 60)}</span>
          ))}
        </div>
      </div>
      {marked.length > 0 && (
        <small class="track-note">
          <i /> At a limit
        </small>
      )}
    </div>
  );
}
