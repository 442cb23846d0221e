-- +goose Up
-- How an imported or overheard run shows loss: listed, counter, interval or none.
-- NULL in a measured run, and in one stored by format 1.
ALTER TABLE runs ADD COLUMN loss_evidence TEXT;
-- What tells the run from all others, in whichever database it is found.
ALTER TABLE runs ADD COLUMN identity TEXT;
-- A new run's is random. An earlier one's must come out the same in every copy of its file, however that has grown.
UPDATE runs SET identity = 'format 1 ' || json_array(
    id, kind, started, simulated, tool_version, far_end, near_serial, source_sha256,
    near_height_m, far_height_m, near_gain_dbi, far_gain_dbi, near_cable_loss_db, far_cable_loss_db, frequency_mhz, margin_db, reliability,
    CASE WHEN json_valid(plan) THEN json_remove(plan, '$.modes') END,
    (SELECT ifnull(distance_m, attenuation_db) FROM spots WHERE run_id = id AND spot = 1));

ALTER TABLE spots ADD COLUMN name TEXT;
ALTER TABLE spots ADD COLUMN excluded INTEGER NOT NULL DEFAULT 0;

-- The other tables hold the corrected values, and these two what they replaced.
CREATE TABLE edits (
    run_id    INTEGER NOT NULL REFERENCES runs (id) ON DELETE CASCADE,
    edit      INTEGER NOT NULL,           -- from 1 within the run; shared by changes made together
    step      INTEGER NOT NULL,           -- from 1 within the edit
    time      TEXT NOT NULL,              -- RFC 3339
    spot      INTEGER NOT NULL,           -- 0 for a field of the run
    field     TEXT NOT NULL,              -- distance, name, excluded, height, gain, cable_loss, origin, note or track
    old_value TEXT NOT NULL,              -- JSON
    new_value TEXT NOT NULL,              -- JSON
    PRIMARY KEY (run_id, edit, step)
);

-- Where a packet was before an edit of its run, unless its spot's old distance says it all.
CREATE TABLE earlier_places (
    packet_id  INTEGER NOT NULL REFERENCES packets (id) ON DELETE CASCADE,
    edit       INTEGER NOT NULL,
    spot       INTEGER NOT NULL,
    distance_m REAL,
    latitude   REAL,
    longitude  REAL,
    PRIMARY KEY (packet_id, edit)
) WITHOUT ROWID;

-- Changes that were taken back, so that merging a copy of the run does not bring them again.
CREATE TABLE undone_changes (
    run_id INTEGER NOT NULL REFERENCES runs (id) ON DELETE CASCADE,
    change TEXT NOT NULL,                 -- its time, spot, field and new value
    PRIMARY KEY (run_id, change)
);

DROP VIEW results;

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
WHERE (p.run_id, p.spot) NOT IN (SELECT run_id, spot FROM spots WHERE excluded)
GROUP BY p.run_id, p.spot, band_from_m, mode, power_dbm, direction;

PRAGMA user_version = 2;
