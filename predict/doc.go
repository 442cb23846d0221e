// Package predict is the one judge of a link. It goes from Evidence to a Judgement,
// by the steps that docs/verdict.md describes. It does no I/O: what it concludes is a
// Finding, which package wording puts into words.
//
// It is opinionated. A lost packet is evidence, because averaging only what arrived
// flatters a weak link. And where the packets cannot carry a conclusion, it gives
// a Finding instead of a number.
//
// Packages propagation, sitefit and pathloss lie below it, and coverage above. The
// names that were released here and now live there are in aliases.go.
package predict
