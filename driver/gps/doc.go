// Package gps reads positions from a receiver that speaks NMEA 0183.
//
// It takes GGA and RMC from any talker, either being enough, and ignores all
// else, including sentences with a wrong or missing checksum. It prefers no
// position to a stale or very poor one, and never writes to a receiver.
package gps
