"""Finding the healthy period of a record that comes without one."""

from dataclasses import replace

from solver.detection.streaming import FEWEST_LEARNING_SAMPLES
from solver.detection.whole_record import detect, first_alarm
from solver.record import Record

FALSE_ALARM_RATE = 1e-3
# An alarm comes a little after the onset, so the end of the quiet stretch is not trusted.
TRUSTED_SHARE = 0.8
# An early event would spoil a long learning stretch. A short one has not seen the slow ambient
# motion, so only a gross departure from it counts. These are (share of record, threshold factor).
ATTEMPTS = ((1 / 20, 5.0), (1 / 6, 1.0))


def quiet_until(record: Record) -> float | None:
    """The end of the quiet start, or None when the record behaves alike from first to last."""
    alarms = []
    for share, caution in ATTEMPTS:
        learning = max(int(share * len(record.times)), FEWEST_LEARNING_SAMPLES)
        detection = detect(record, learning, FALSE_ALARM_RATE)
        alarm = first_alarm(replace(detection, threshold=caution * detection.threshold))
        if alarm is not None:
            alarms.append(max(int(TRUSTED_SHARE * alarm), learning))
    return float(record.times[min(alarms) - 1]) if alarms else None
