// Package sim simulates LRA1 modules behind the byte stream of their UART.
//
// It is written from the source of firmware 1.28.a
// (https://github.com/shachi-lab/lora-basic-for-lra1) and is meant to be as
// strict: a real BASIC interpreter, 128-byte UART queues at the true baud rate,
// carrier sense, pauses, and frames that are missed unless the receiver listened
// from the preamble on. It shares no code with the driver that it tests.
//
// A World runs on virtual time, which passes only while its user waits in
// Port.Read or World.Sleep. Given a seed, everything repeats exactly. A World
// and all that belongs to it are for one goroutine at a time.
package sim
