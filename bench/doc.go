// Package bench measures a radio link: a sweep of settings at one spot, a search
// for the fastest mode that holds, and a walk.
//
// Each runs over a Link and hands every Packet to a Recorder as it happens. Raw
// packets are the record; summaries are derived elsewhere. A packet counts as
// lost only if it is known to have flown towards a receiver that was listening.
// What an equipment fault spoils is measured again, and what cannot be found out
// stays Unknown.
package bench
