-- +goose Up
CREATE TABLE runs (
    id                 INTEGER PRIMARY KEY AUTOINCREMENT,
    kind               TEXT NOT NULL,     -- sweep, tune, walk, listen or import
    started            TEXT NOT NULL,     -- RFC 3339
    finished           INTEGER NOT NULL,
    simulated          INTEGER NOT NULL,
    moving             INTEGER NOT NULL,  -- results are summed in distance bands
    note               TEXT,
    tool_version       TEXT NOT NULL,
    far_end            TEXT,              -- wired or responder
    near_serial        INTEGER,
    near_firmware      TEXT,
    far_serial         INTEGER,
    far_firmware       TEXT,
    near_height_m      REAL NOT NULL,
    far_height_m       REAL NOT NULL,
    near_gain_dbi      REAL NOT NULL,
    far_gain_dbi       REAL NOT NULL,
    near_cable_loss_db REAL NOT NULL,
    far_cable_loss_db  REAL NOT NULL,
    frequency_mhz      REAL NOT NULL,
    margin_db          REAL NOT NULL,
    reliability        REAL NOT NULL,
    origin_latitude    REAL,
    origin_longitude   REAL,
    plan               TEXT NOT NULL,     -- JSON: channel, group, payload, modes, powers, count
    advice             TEXT,              -- JSON: what tune concluded
    source             TEXT,              -- an imported file's name
    source_sha256      TEXT
);

CREATE TABLE spots (
    run_id         INTEGER NOT NULL REFERENCES runs (id) ON DELETE CASCADE,
    spot           INTEGER NOT NULL,      -- from 1 within the run; 0 holds a walk's noise
    state          TEXT NOT NULL,         -- planned, measured or unreached
    distance_m     REAL,
    attenuation_db REAL,
    latitude       REAL,
    longitude      REAL,
    near_noise_dbm REAL,
    far_noise_dbm  REAL,
    PRIMARY KEY (run_id, spot)
);

CREATE TABLE packets (
    id         INTEGER PRIMARY KEY,
    run_id     INTEGER NOT NULL REFERENCES runs (id) ON DELETE CASCADE,
    spot       INTEGER NOT NULL,          -- 0 on the move
    time_ms    INTEGER,                   -- since 1970, UTC
    distance_m REAL,
    latitude   REAL,
    longitude  REAL,
    mode       TEXT,
    power_dbm  INTEGER,
    direction  TEXT NOT NULL,             -- out or back
    outcome    TEXT NOT NULL,             -- received, lost, blocked or unknown
    rssi_dbm   REAL,
    snr_db     REAL,
    inferred   INTEGER NOT NULL
);

CREATE INDEX packets_by_run ON packets (run_id);

CREATE VIEW results AS
SELECT p.run_id AS run,
       r.simulated,
       p.spot,
       CASE WHEN NOT r.moving THEN NULL
            WHEN distance_m < 100 THEN CAST(distance_m / 25 AS INTEGER) * 25
            WHEN distance_m < 1000 THEN CAST(distance_m / 100 AS INTEGER) * 100
            WHEN distance_m < 3000 THEN CAST(distance_m / 250 AS INTEGER) * 250
            WHEN distance_m < 10000 THEN CAST(distance_m / 1000 AS INTEGER) * 1000
            ELSE CAST(distance_m / 5000 AS INTEGER) * 5000
       END AS band_from_m,
       CASE WHEN r.moving THEN avg(distance_m) ELSE min(distance_m) END AS distance_m,
       max(distance_m) AS farthest_m,
       mode,
       power_dbm,
       direction,
       sum(outcome <> 'blocked') AS sent,
       sum(outcome = 'received') AS received,
       sum(outcome = 'lost') AS lost,
       sum(outcome = 'blocked') AS blocked,
       sum(outcome = 'unknown') AS unknown,
       sum(inferred) AS inferred,
       count(rssi_dbm) AS levels,
       avg(rssi_dbm) AS rssi_mean_dbm,
       avg(rssi_dbm * rssi_dbm) AS rssi_mean_square,
       avg(snr_db) AS snr_mean_db,
       min(p.id) AS first_packet
FROM packets AS p JOIN runs AS r ON r.id = p.run_id
GROUP BY p.run_id, p.spot, band_from_m, mode, power_dbm, direction;

PRAGMA user_version = 1;
