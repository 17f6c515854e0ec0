#pragma once

#include <tuple>

#include "engine/parts/bonds.h"
#include "engine/parts/clock.h"
#include "engine/parts/continuous_trace.h"
#include "engine/parts/doors.h"
#include "engine/parts/entrances.h"
#include "engine/parts/exit_choice.h"
#include "engine/parts/gates.h"
#include "engine/parts/giving_way.h"
#include "engine/parts/goals.h"
#include "engine/parts/haste.h"
#include "engine/parts/head_on.h"
#include "engine/parts/herding.h"
#include "engine/parts/leaders.h"
#include "engine/parts/meters.h"
#include "engine/parts/occupied_aversion.h"
#include "engine/parts/onlookers.h"
#include "engine/parts/own_conflicts.h"
#include "engine/parts/own_fields.h"
#include "engine/parts/own_terms.h"
#include "engine/parts/particle_trace.h"
#include "engine/parts/personal_states.h"
#include "engine/parts/prediction.h"
#include "engine/parts/quickest_routes.h"
#include "engine/parts/recovery.h"
#include "engine/parts/seniority.h"
#include "engine/parts/sight.h"
#include "engine/parts/stall.h"
#include "engine/parts/standstill.h"
#include "engine/parts/walking.h"

namespace throng {

/// Every part. Each hook is called in this order, which also fixes the order in which terms are
/// added, and so their rounding. A new part goes last, or where no other's order changes.
using Parts = std::tuple<  //
    Doors,                 //
    Clock,                 // it lists the ready, so others release people after its begin_tick
    Goals,                 // people have left after its end_tick
    Entrances,             // and have entered after its end_step
    Leaders,               //
    PersonalStates,        // people are removed before the parts below see who has left
    Haste,                 //
    ExitChoice,            //
    Bonds,                 // follows leave a trace, and the swaps further down do not
    ContinuousTrace,       //
    ParticleTrace,         //
    OwnFields,             //
    Herding,               //
    Onlookers,             //
    Sight,                 //
    OccupiedAversion,      //
    MovementPrediction,    //
    HeadOn,                //
    GivingWay,             //
    QuickestRoutes,        //
    Walking,               //
    Recovery,              //
    Gates,                 // these two withdraw claims, so all are made by now
    Meters,                //
    Seniority,             //
    Standstill,            //
    Stall,                 //
    OwnTerms,              //
    OwnConflicts           //
    >;

}  // namespace throng
