// Package predict turns link geometry and packet counts into answers: the
// vendor's propagation model, intervals, a fit of the site, and the one
// Judge of a link. It does no I/O and writes no sentences: what it concludes is a
// Finding, which package wording puts into words.
//
// It is opinionated in three ways. A lost packet is evidence, because averaging
// only what arrived flatters a weak link. Packets from one place share its
// obstacles, so a site's intervals count places, not packets. And where the data
// cannot carry a conclusion, it gives a Finding instead of a number.
//
// The model is that of i2-electronics' note on LRA1 propagation and range, rev. 1.0.
package predict
