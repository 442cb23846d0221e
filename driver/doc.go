// Package driver operates one LRA1 module through the BASIC console on its UART.
//
// The specification is the source of firmware 1.28.a,
// https://github.com/shachi-lab/lora-basic-for-lra1. The package has not met
// real hardware yet.
//
// It trusts nothing on the wire. A line is entered only after its echo came back
// exactly, so a garbled command never runs. Answers are numbers with a checksum
// that includes a variable which a reboot clears, and payloads travel as hex, so
// nothing from the air can pass for console output. Only the Save methods write
// flash. The BASIC variables Y and Z are overwritten.
//
// A Module is for one goroutine at a time.
package driver
