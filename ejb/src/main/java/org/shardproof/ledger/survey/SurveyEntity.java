package org.shardproof.ledger.survey;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.io.Json;

/** An allocation's survey. It is stored so that all of the ledger's servers give the same figures. */
@Entity
@Table(name = "survey")
public class SurveyEntity {
    @Id
    @Column(name = "allocation_id")
    private String allocationId;

    @Column(name = "survey_json")
    private String body;

    protected SurveyEntity() {}

    SurveyEntity(AllocationId allocationId, Survey survey) {
        this.allocationId = allocationId.hex();
        this.body = Json.text(survey);
    }

    Survey survey() {
        return Json.parse(body, Survey.class);
    }
}
