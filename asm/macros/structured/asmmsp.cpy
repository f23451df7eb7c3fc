* Listings copy this to get the structured macros, which are built in.
