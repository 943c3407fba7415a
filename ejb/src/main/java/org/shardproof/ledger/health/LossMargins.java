package org.shardproof.ledger.health;

import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.shardproof.core.ledger.reply.Overview;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.ledger.allocation.AllocationEntity;
import org.shardproof.ledger.allocation.ObjectRecords;
import org.shardproof.ledger.allocation.SlotEntity;
import org.shardproof.ledger.registry.Holders;
import org.shardproof.ledger.sampling.SampleFreshness;
import org.shardproof.ledger.survey.FileSources;
import org.shardproof.ledger.survey.Survey;
import org.shardproof.ledger.survey.SurveyService;

/** How many further losses one allocation's files can take. Every figure of files that the ledger gives comes from here. */
public final class LossMargins {
    /** The blobbers, or else the failure domains, that can be lost. Both are -1 for what cannot be read now. */
    public record Margin(long blobbers, long machines, boolean whole, boolean checked) {
        private static final Margin LOST = new Margin(-1, -1, false, true);
        private static final Margin SURVEYED = new Margin(0, 0, false, true);
        private static final Margin UNSURVEYED = new Margin(0, 0, false, false);

        boolean isLost() {
            return blobbers < 0;
        }
    }

    private record Group(Margin margin, long files) {}

    private final AllocationEntity allocation;
    private final SampleFreshness freshness;
    private final FileSources sources;
    private final Survey survey;
    private final List<Group> groups = new ArrayList<>();
    private long doubtful;

    LossMargins(AllocationEntity allocation, ObjectRecords records, SurveyService surveys, SampleFreshness freshness) {
        this.allocation = allocation;
        this.freshness = freshness;
        this.sources = surveys.sources(allocation);
        this.survey = surveys.survey(allocation.id(), sources);

        long left = records.filesChangedAfter(0);
        for (long version : sources.versions()) {
            long later = records.filesChangedAfter(version);
            count(sources.of(version), left - later);
            left = later;
        }
        groups.add(new Group(Margin.LOST, left));
        for (ObjectRecord file : sources.failedFiles()) {
            count(sources.of(sources.versionOf(file)), -1);
            count(sources.of(file), 1);
        }
        groups.add(new Group(Margin.LOST, survey.unreadable(doubtful)));
        groups.add(new Group(Margin.UNSURVEYED, unsurveyed()));
        groups.add(new Group(Margin.SURVEYED, doubtful - survey.unreadable(doubtful) - unsurveyed()));
    }

    /** The weakest comes first. */
    public static List<Overview.MarginCount> countByMargin(List<LossMargins> all, ToLongFunction<Margin> losses) {
        return all.stream()
                .flatMap(margins -> margins.groups.stream())
                .collect(Collectors.groupingBy(
                        group -> losses.applyAsLong(group.margin()),
                        TreeMap::new,
                        Collectors.summingLong(Group::files)))
                .entrySet()
                .stream()
                .filter(band -> band.getValue() > 0)
                .map(band -> new Overview.MarginCount(band.getKey(), band.getValue()))
                .toList();
    }

    public static long files(List<LossMargins> all, Predicate<Margin> counted) {
        return all.stream().mapToLong(margins -> margins.files(counted)).sum();
    }

    public long files(Predicate<Margin> counted) {
        return groups.stream()
                .filter(group -> counted.test(group.margin()))
                .mapToLong(Group::files)
                .sum();
    }

    AllocationEntity allocation() {
        return allocation;
    }

    List<SlotEntity> slots() {
        return sources.slots();
    }

    Holders placement() {
        return sources.placement();
    }

    /** The files on damaged slots that have not been asked for yet. */
    long unsurveyed() {
        return survey.pending(doubtful);
    }

    /** The files that a rebuild has failed on, and that still cannot be read. */
    public List<ObjectRecord> unrebuilt() {
        return sources.failedFiles().stream().filter(file -> own(file).isLost()).toList();
    }

    /** A directory changes whenever anything in it does, so it has the least margin of what it holds. */
    public Margin of(ObjectRecord record) {
        return Stream.concat(
                        Stream.of(record),
                        sources.failedFiles().stream()
                                .filter(file -> file.path().isBelow(record.path())))
                .map(this::own)
                .reduce((one, other) -> new Margin(
                        Math.min(one.blobbers(), other.blobbers()),
                        Math.min(one.machines(), other.machines()),
                        one.whole() && other.whole(),
                        one.checked() && other.checked()))
                .orElseThrow();
    }

    /** What holds no data depends on no blobber, and is shown with the most that the allocation can have. */
    private Margin own(ObjectRecord record) {
        if (record.size() == 0) {
            return new Margin(placement().losses(), placement().domains().losses(), true, true);
        }
        FileSources.SourceSet sourceSet = sources.of(record);
        if (sourceSet.isInDoubt()) {
            return survey.failedAt(record.path()) ? Margin.LOST : Margin.SURVEYED;
        }
        return margin(sourceSet);
    }

    private void count(FileSources.SourceSet sourceSet, long files) {
        if (sourceSet.isInDoubt()) {
            doubtful += files;
        } else {
            groups.add(new Group(margin(sourceSet), files));
        }
    }

    private Margin margin(FileSources.SourceSet sourceSet) {
        Holders holders = sourceSet.holders();
        return holders.losses() < 0
                ? Margin.LOST
                : new Margin(
                        holders.losses(),
                        holders.domains().losses(),
                        sourceSet.healthy() == slots().size(),
                        holders.all().noneMatch(freshness::hasLapsed));
    }
}
