// Package analysis turns stored packets into what a user reads: each result
// beside the vendor's model, a fit of the site, and the judge's findings.
//
// The terminal, the JSON and the report all show these same values. Nil is not
// known, and every conclusion comes with its warnings.
package analysis
