-- +goose Up

-- A spot is one end of a link, and this names the other. NULL is the site's base.
ALTER TABLE spots ADD COLUMN base TEXT;
-- Set for a spot indoors.
ALTER TABLE spots ADD COLUMN floor INTEGER;
-- The antenna's height at the spot, where that is not the run's.
ALTER TABLE spots ADD COLUMN height_m REAL;
-- The relays that a packet came through, or NULL for none. Its levels are those of the last hop.
ALTER TABLE packets ADD COLUMN hops INTEGER;

PRAGMA user_version = 3;
