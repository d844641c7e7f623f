"""An invented ECG as apps and programs write it: as text, as JSON and as arrays."""

import json

import numpy as np

from support.ecg import beat_times, ecg_of
from support.other_files import mat, npy, npz

SECONDS = 16
BEATS_S = beat_times(SECONDS, seed=3)
NAME, BORN = "Quirina Zabelthorp", "1961-07-23"


def ecg(rate_hz, gain=1000, level=0):
    return (level + gain * ecg_of(BEATS_S, rate_hz, SECONDS)).round().astype(int)


def times(rate_hz):
    return np.arange(round(SECONDS * rate_hz)) / rate_hz


def breath(rate_hz):
    return (400 * np.sin(1.6 * times(rate_hz))).round(1)


def lines(head, pattern, *columns):
    return head + "".join(
        pattern.format(*row) + "\n" for row in zip(*(np.asarray(c).tolist() for c in columns), strict=True)
    )


def clock(seconds):
    return [f"{t // 3600 % 24:02.0f}:{t % 3600 // 60:02.0f}:{t % 60:06.3f}" for t in np.round(seconds, 3)]


ENGLISH = "Name|Date of Birth|Recorded Date|Classification|Symptoms|Software Version|Device|Sample Rate|Lead|Unit"
GERMAN = "Name|Geburtstag|Aufzeichnungsdatum|Klassifizierung|Symptome|Softwareversion|Gerät|Messrate|Ableitung|Einheit"
JAPANESE = "名前|生年月日|記録日|分類|症状|ソフトウェアバージョン|デバイス|サンプルレート|リード|単位"
RUSSIAN = "Имя|Дата рождения|Дата записи|Классификация|Симптомы|Версия ПО|Устройство|Частота|Отведение|Единица"
ARABIC = "الاسم|تاريخ الميلاد|تاريخ التسجيل|التصنيف|الأعراض|الإصدار|الجهاز|معدل العينة|القطب|الوحدة"
IN_ARABIC = str.maketrans("0123456789.", "٠١٢٣٤٥٦٧٨٩٫")


def watch(keys=ENGLISH, rate="512.5 hertz", written=str, unit="µV", every=1):
    values = [NAME, f'"{BORN}"', "2024-03-01 08:30:00 +0100", "Sinus", "", "1.90", '"Watch6,2"', rate, "I", unit]
    head = [f"{key},{value}\n" for key, value in zip(keys.split("|"), values, strict=True)]
    samples = [written(f"{value / 1000:g}") for value in ecg(512.5 / every, 700_000).tolist()]
    return lines("".join([*head[:8], "\n\n", *head[8:], "\n"]), "{}", samples)


def open_signals(*devices):
    """Each device is its sensors, and a column of samples for each."""
    header, columns = {}, []
    for position, (sensors, samples) in enumerate(devices):
        labels = [f"A{k + 1}" for k in range(len(sensors))]
        header[f"20:16:00:00:00:0{position}"] = {
            "sensor": sensors,
            "column": ["nSeq", "I1", "O1", *labels],
            "label": labels,
            "time": "7:3:47.29",
            "comments": f"{NAME} {BORN}",
            "position": position,
            "sampling rate": 250,
        }
        count = np.arange(samples[0].size)
        columns += [(count + 5) % 16, count * 0 + 1, count * 0, *samples]
    head = f"# OpenSignals Text File Format\n# {json.dumps(dict(reversed(header.items())))}\n# EndOfHeader\n"
    return lines(head, "{}\t" * len(columns), *columns)


def packets(rate_hz=125, size=16):
    samples = ecg(rate_hz).tolist()
    starts = range(0, len(samples), size)
    return [{"Samples": samples[k : k + size], "Timestamp": 90_000 + round(1000 * k / rate_hz)} for k in starts]


def labchart(start_s=0):
    head = (
        "Interval=\t0.004 s\nExcelDateTime=\t4.5e+04\t01/03/2024 10:00:00.5\nTimeFormat=\tStartOfBlock\nDateFormat=\t\n"
        "ChannelTitle=\tResp\tECG\nRange=\t10.000 V\t2.000 mV\nTopValue=\t*\t56.4\n"
    )
    comments = np.where(np.arange(250 * SECONDS) == 700, "\t#* stands up", "")
    return lines(head, "{:.3f}\t{}\t{}{}", start_s + times(250), breath(250), ecg(250) / 1000, comments)


def _texts():
    t, x, counts, index = times(250), ecg(250), ecg(250, 200, 1024), np.arange(250 * SECONDS)
    ns = 599_616_000_000_000_000 + (times(130) * 1e9).astype(np.int64)
    arrival = clock(36_000 + (np.arange(ns.size) // 73 + 1) * 73 / 130)
    biopac = f"{NAME}.acq\n4 msec/sample\n2 channels\nRSP\nVolts\nECG (.5 - 35 Hz)\nmV\n"
    shimmer = [f"Shimmer_82_{each}_CAL" for each in ("Timestamp_Unix", "ECG_EMG_Status1", "ECG_LL-RA_24BIT")]
    moving = {"acc": {"Timestamp": 5, "ArrayAcc": [dict(x=0.1, y=9.8, z=0)]}}
    return {
        "watch": (watch(), "Lead I"),
        "watch in German": (watch(GERMAN, "512,5 Hertz", lambda v: v.replace(".", ",")), "Lead I"),
        "watch, quoted": (watch(GERMAN, '"512,5 Hertz"', lambda v: f'"{v}"'.replace(".", ",")), "Lead I"),
        "watch, true minus": (
            watch(RUSSIAN, "512,5\xa0Гц", lambda v: v.replace(".", ",").replace("-", "−"), "мкВ"),
            "Lead I",
        ),
        "watch, split": (watch(GERMAN, "512,5 Hertz").replace(".", ",").replace(",", ";"), "Lead I"),
        "watch in Japanese": (watch(JAPANESE, "512.5ヘルツ"), "Lead I"),
        "watch in Arabic": (watch(ARABIC, "٥١٢٫٥ هرتز", lambda v: "\u061c" + v.translate(IN_ARABIC)), "Lead I"),
        "watch in UTF-16": (watch().replace("\n", "\r\n").encode("utf-16"), "Lead I"),
        "watch in a code page": (watch(GERMAN).replace("\n", "\r").encode("cp1252"), "Lead I"),
        "Sensor Logger": (
            lines(
                "Phone timestamp;sensor timestamp [ns];timestamp [ms];ecg [uV]\n",
                "2024-03-01T{};{};{:.6f};{}",
                *(arrival, ns, 1000 * times(130), ecg(130)),
            ),
            "ecg [uV]",
        ),
        "ECGLogger without beats": (lines("time,ecg,hr,rr,marker\n", "{:.3f},{}", times(130), ecg(130) / 1000), "ecg"),
        "Movesense": (lines(f"  ECG  {NAME}\nTimestamp,Sample\n", "{},{}", 1.7e9 + t, x), "Sample"),
        "Movesense JSON": (json.dumps({"data": [e for p in packets() for e in ({"ecg": p}, moving)]}, indent=1), "ecg"),
        "Movesense log": (json.dumps({"Meas": {"ECG": packets()}}), "ECG"),
        "Movesense lines": ("\n".join(json.dumps({"Body": p, "Uri": "1/Meas/ECG/125"}) for p in packets()), "Samples"),
        "JSON with a rate": (
            json.dumps({"name": NAME, "signal": counts.tolist(), "sampling_frequency": 250}),
            "signal",
        ),
        "JSON with times": (json.dumps({"time": (1.7e9 + t).tolist(), "ecg": x.tolist()}), "ecg"),
        "JSON records": (
            json.dumps([dict(date=1.7e9 + a, voltage=int(b)) for a, b in zip(t, x, strict=True)]),
            "voltage",
        ),
        "OpenSignals": (open_signals((["EDA", "ECG"], [counts[::-1], counts])), "ECG A2"),
        "OpenSignals, commas": (open_signals((["ECG"], [counts])).replace("\t", ","), "ECG A1"),
        "OpenSignals, unnamed": (open_signals((["RAW", "RAW"], [index // 900 % 2, counts])), "A2"),
        "OpenSignals, two devices": (open_signals((["XYZ"], [counts[::-1]]), (["ECG"], [counts])), "ECG A1"),
        "Shimmer": (
            lines(
                '"sep=\t"\n' + "\t".join(shimmer) + "\t\nms\tno_units\tmV\t\n",
                "{:.13E}\t128.0\t{}\t",
                1.7e12 + 1000 * t,
                x / 1e3,
            ),
            shimmer[2],
        ),
        "BIOPAC": (
            lines(biopac + "min\tCH1\tCH2\t\n\t4000\t4000\t\n", "{:g}\t{}\t{}\t", t / 60, breath(250), x),
            "ECG (.5 - 35 Hz)",
        ),
        "BIOPAC without times": (
            lines(biopac + "CH1,CH2,\n4000,4000,\n", "{},{},", breath(250), x),
            "ECG (.5 - 35 Hz)",
        ),
        "LabChart": (labchart(), "ECG"),
        "LabChart, commas": (labchart().replace(".", ","), "ECG"),
        "rdsamp": (
            lines(
                "   Elapsed time\t   MLII\n      (seconds)\t   (mV)\n", "{:15.3f}\t{:7.3f}", times(360), ecg(360) / 1e3
            ),
            "MLII",
        ),
        "rdsamp -c": (
            lines("'Elapsed time','V5'\n'hh:mm:ss.mmm','mV'\n", "'0:{:06.3f}',{}", times(360), ecg(360) / 1e3),
            "V5",
        ),
        "rdsamp -pS": (lines("'sample interval','II'\n'0.004 sec','mV'\n", "{},{}", index, x), "II"),
        "no headings": (lines("", "{:.4e} {:.4e} {:.4e}", t, breath(250), x / 1e3), "column 3"),
        "whole ms and counts": (lines("", "{},{}", 4 * index, 30 * counts), "column 2"),
        "minutes": (lines("t;Kanal 1\n", "{:.7f};{}", t / 60, x / 1e3).replace(".", ","), "Kanal 1"),
        "past midnight": (lines("Zeit\tEKG\n", "{}\t{}", clock(86_392 + t), x), "EKG"),
        "rate above": (lines(f"# Sampling Rate (Hz):= 250.00\n# Low pass: 100 Hz\n{NAME}\n", "{}", counts), "column 1"),
        "rate in a heading": (lines("ECG 250Hz\n", "{}\n", counts), "ECG 250Hz"),
        "rate in a column": (lines("ecg,fs\n", "{},250", x), "ecg"),
        "a packet a row": (lines("timestamp,samples\n", '{},"{}"', 64 * index[:250], x.reshape(-1, 16)), "samples"),
        "Shimmer's four headings": (
            lines("A\tA\nTimestamp\tECG LL-RA\nCAL\tCAL\nmSecs\tmVolts\n", "{}\t{}", 1000 * t, x),
            "ECG LL-RA",
        ),
        "on one line": ("fs = 250\n" + ",".join(map(str, x)), "row 1"),
    }


def _arrays():
    t, x, other = times(250), ecg(250) / 1000, breath(250)
    labels = np.array(["RSP", "ECG"])
    ends = np.array([[x.size], [2 * x.size]], float)
    return {
        "vector": (mat(dict(ecg=x, Fs=250)), "ecg"),
        "version 4": (mat(dict(y=x, fs=250.0), format="4"), "y"),
        "rows with times": (mat(dict(signal=np.array([other, x]), time=t), do_compression=True), "signal 2"),
        "times in the matrix": (mat(dict(m=np.c_[1000 * t, x])), "m 2"),
        "struct": (mat(dict(rec=dict(name=NAME, data=np.int16(ecg(250, 200, 1024)), samplingRate=250))), "rec.data"),
        "BIOPAC": (mat(dict(data=np.c_[other, x], isi=4, isi_units="ms", labels=labels, start_sample=0)), "ECG"),
        "LabChart": (
            mat(
                dict(
                    data=np.r_[other, x],
                    datastart=ends - x.size + 1,
                    dataend=ends,
                    samplerate=ends * 0 + 250,
                    titles=labels,
                )
            ),
            "ECG",
        ),
        "LabChart, simple": (
            mat(dict(data_block1=np.array([other, x]), ticktimes_block1=t, titles_block1=labels)),
            "ECG",
        ),
        "a rate each": (mat(dict(ecg=x, fs_ecg=250, ppg=breath(100), fs_ppg=100)), "ecg"),
        "npz": (npz(ecg=np.float32(x), sampling_rate=250), "ecg"),
        "npy": (npy(np.c_[t, x]), "column 2"),
    }


# Each with the lead that is the ECG.
TEXTS, ARRAYS = _texts(), _arrays()
