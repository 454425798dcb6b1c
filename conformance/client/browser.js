// Stands in for a user's browser. The suite's authorization servers agree at once, and redirect to knirv.
await fetch(process.argv[2]);
