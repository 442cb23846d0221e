// Package radio holds the values that describe an LRA1 link: modes, channels,
// units, and the timing and sensitivity that follow from them. It does no I/O.
//
// Timing follows firmware 1.28.a
// (https://github.com/shachi-lab/lora-basic-for-lra1) and the SX1276 datasheet.
// Sensitivities are from i2-electronics' note on LRA1 propagation and range,
// rev. 1.0.
package radio
