package org.shardproof.ledger.survey;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.LongStream;
import org.shardproof.core.availability.Finding;
import org.shardproof.core.config.Setting;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.sampling.SampleTask;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.ledger.survey.SurveyService.Page;
import org.shardproof.ledger.survey.SurveyService.Question;
import org.shardproof.node.NodeContext;
import org.shardproof.node.database.TransactionScope;
import org.shardproof.node.worker.BestEffort;

/**
 * Finds out which files can be read when too few slots are sound to be sure. It asks the doubtful sources for one block of
 * each such file. Nobody is blamed for an answer, since their slots are known to be damaged.
 */
public final class Surveyor {
    private static final int PAGES_PER_STEP = 4;

    private final NodeContext node;
    private final TransactionScope<SurveyService> scope;

    public Surveyor(NodeContext node, TransactionScope<SurveyService> scope) {
        this.node = node;
        this.scope = scope;
    }

    public void step() {
        List<AllocationId> inDoubt = scope.read(SurveyService::allocationsInDoubt);
        List<AllocationId> over = scope.read(SurveyService::allocationsSurveyed).stream()
                .filter(id -> !inDoubt.contains(id))
                .toList();
        if (!over.isEmpty()) {
            scope.update(surveys -> over.forEach(surveys::forget));
        }
        // One that does not answer is not asked again in this step, or each file would wait for it.
        Set<NodeId> silent = new HashSet<>();
        BestEffort.forEach(inDoubt, id -> advance(id, silent));
    }

    private void advance(AllocationId allocationId, Set<NodeId> silent) {
        for (int pages = 0; pages < PAGES_PER_STEP; pages++) {
            Page page = scope.read(surveys -> surveys.nextPage(allocationId)).orElse(null);
            if (page == null) {
                return;
            }
            Survey.Tally tally = page.survey().running();
            for (Question question : page.questions()) {
                tally = tally.plus(question.file().path(), canBeRead(allocationId, question, silent));
            }
            Survey after = page.survey().after(page.next(), tally, page.round());
            scope.update(surveys -> surveys.store(allocationId, after));
        }
    }

    private boolean canBeRead(AllocationId allocationId, Question question, Set<NodeId> silent) {
        long blocks = question.file().blocks(0);
        return (question.whole()
                        ? LongStream.range(0, blocks)
                        : LongStream.of(node.random().nextLong(blocks)))
                .allMatch(block -> canBeRead(allocationId, question, block, silent));
    }

    private boolean canBeRead(AllocationId allocationId, Question question, long block, Set<NodeId> silent) {
        FileSources.SourceSet sourceSet = question.sourceSet();
        List<FileSources.Source> serving = new ArrayList<>(sourceSet.sound());
        for (FileSources.Source source : sourceSet.doubtful()) {
            if (!sourceSet.areEnough(serving)
                    && !silent.contains(source.node().id())
                    && serves(allocationId, question, block, source, silent)) {
                serving.add(source);
            }
        }
        return sourceSet.areEnough(serving);
    }

    private boolean serves(
            AllocationId allocationId, Question question, long index, FileSources.Source source, Set<NodeId> silent) {
        ObjectRecord file = question.file();
        int slot = source.slot().index();
        // A primary has a block for each data slot in the place of one.
        int width = source.slot().isPrimary() ? question.sourceSet().data() : 1;
        long first = Math.min(index * width, file.blocks(slot) - 1);
        byte[] id = new byte[Hashes.BYTES];
        node.random().nextBytes(id);
        SampleTask.Blocks block = new SampleTask.Blocks(
                allocationId, file.size(slot), file.roots(slot).validationRoot(), first, (int)
                        Math.min(Math.min(width, SampleTask.MAX_BLOCKS), file.blocks(slot) - first));
        Finding finding = node.clients()
                .sample(
                        SampleTask.of(Hashes.hex(id), node.id(), source.node().party(), List.of(block), node.wallet()),
                        node.settings().period(Setting.SAMPLING_TIMEOUT_MILLIS))
                .finding();
        if (finding == Finding.NO_ANSWER) {
            silent.add(source.node().id());
        }
        return finding == Finding.SERVED;
    }
}
