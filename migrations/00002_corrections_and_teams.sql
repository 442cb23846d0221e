-- +goose Up
-- How an imported or overheard run shows loss: listed, counter, interval or none.
-- NULL in a measured run, and in one stored by format 1.
ALTER TABLE runs ADD COLUMN loss_evidence TEXT;
-- What tells the run from all others, in whichever database it is found.
ALTER TABLE runs ADD COLUMN identity TEXT;

ALTER TABLE spots ADD COLUMN name TEXT;
ALTER TABLE spots ADD COLUMN excluded INTEGER NOT NULL DEFAULT 0;

PRAGMA user_version = 2;
