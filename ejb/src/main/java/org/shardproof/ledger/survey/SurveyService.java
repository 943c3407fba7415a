package org.shardproof.ledger.survey;

import java.util.List;
import java.util.Optional;
import org.shardproof.core.config.Setting;
import org.shardproof.core.config.Settings;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.ledger.allocation.AllocationEntity;
import org.shardproof.ledger.allocation.AllocationRepository;
import org.shardproof.ledger.allocation.SlotRepository;
import org.shardproof.ledger.registry.NodeRepository;

/** Works out where files can be read from and which are in doubt, and keeps the surveyor's findings. */
public final class SurveyService {
    /** A file that is in doubt. With {@code whole}, every block of it is to be asked for. */
    record Question(ObjectRecord file, FileSources.SourceSet sourceSet, boolean whole) {}

    record Page(Survey survey, List<Question> questions, String next, long round) {}

    private final SurveyRepository surveys;
    private final AllocationRepository allocations;
    private final SlotRepository slots;
    private final NodeRepository nodes;
    private final Settings settings;
    private final long round;

    public SurveyService(
            SurveyRepository surveys,
            AllocationRepository allocations,
            SlotRepository slots,
            NodeRepository nodes,
            Settings settings,
            long round) {
        this.surveys = surveys;
        this.allocations = allocations;
        this.slots = slots;
        this.nodes = nodes;
        this.settings = settings;
        this.round = round;
    }

    public FileSources sources(AllocationEntity allocation) {
        return new FileSources(
                allocation, slots.of(allocation.id()), allocations.objects(allocation.id()), nodes, round);
    }

    /** One that has yet to begin, unless the stored one was made with the slots as they are. */
    public Survey survey(AllocationId allocationId, FileSources sources) {
        Hash basis = sources.basis();
        return surveys.find(allocationId)
                .filter(survey -> survey.basis().equals(basis))
                .orElse(Survey.notBegun(basis));
    }

    List<AllocationId> allocationsInDoubt() {
        return slots.allocationsWithDamage().stream()
                .filter(id -> sources(allocations.require(id)).hasDoubt())
                .toList();
    }

    List<AllocationId> allocationsSurveyed() {
        return surveys.allocationIds();
    }

    Optional<Page> nextPage(AllocationId allocationId) {

        FileSources sources = sources(allocations.require(allocationId));
        Survey survey = survey(allocationId, sources);
        if (survey.isTooSoonToRepeat(round, settings.get(Setting.HEALTH_WINDOW_ROUNDS))) {
            return Optional.empty();
        }
        Replies.ObjectPage files = allocations.objects(allocationId).page(Hash.NONE, survey.cursor());
        return Optional.of(new Page(
                survey,
                files.objects().stream()
                        .filter(file -> file.size() > 0)
                        .map(file -> new Question(file, sources.of(file), sources.isSurveyedWhole(file)))
                        .filter(question -> question.sourceSet().isInDoubt())
                        .toList(),
                files.next(),
                round));
    }

    void store(AllocationId allocationId, Survey survey) {
        surveys.store(allocationId, survey);
    }

    void forget(AllocationId allocationId) {
        surveys.remove(allocationId);
    }
}
