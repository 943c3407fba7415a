package org.shardproof.cli.report;

import java.util.Comparator;

/** A row of a table of machines. */
record Place(String machine, String blobber) {
    /** It puts blobber-10 after blobber-9. */
    static final Comparator<Place> ORDER = Comparator.comparing(Place::machine)
            .thenComparingInt(place -> place.blobber().length())
            .thenComparing(Place::blobber);
}
