"""Evidence that outlives a run: certificates, proofs for every length, the checker."""
