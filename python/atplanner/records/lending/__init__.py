"""The loan register as records: its rules, the operations at the counter, and the van."""
