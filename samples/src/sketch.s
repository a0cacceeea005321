; SKETCH.PRG: a window to draw in, with a menu and a dialog.

MSHRINK         equ $4a
NAME_AND_CLOSER equ 3
MU_BUTTON       equ $02
MU_MESAG        equ $10
WF_NAME         equ 2
WF_WORKXYWH     equ 4
WF_TOP          equ 10
WF_FIRSTXYWH    equ 11
WF_NEXTXYWH     equ 12
BEG_UPDATE      equ 1
END_UPDATE      equ 0
BEG_MCTRL       equ 3
END_MCTRL       equ 2
ARROW           equ 0
M_OFF           equ 256
M_ON            equ 257
FMD_START       equ 0
FMD_FINISH      equ 3
OBJECT_BYTES    equ 24
LAST_OBJECT     equ $20
MOST_LINES      equ 8000
LINE_BYTES      equ 8

; The lines lie behind the program: a5 is the first, and a6 the end of the last.
        move.l  4(sp),a0
        lea     stack,sp
        move.l  sp,a5
        move.l  sp,a6
        move.l  #stack+MOST_LINES*LINE_BYTES,d0
        sub.l   a0,d0
        move.l  d0,-(sp)
        move.l  a0,-(sp)
        move.l  #MSHRINK<<16,-(sp)
        trap    #1
        lea     12(sp),sp

        move.l  #APPL_INIT,d0
        bsr     aes
        move.l  #GRAF_HANDLE,d0
        bsr     aes
        move.w  d0,contrl+12
        lea     intin,a0
        moveq   #9,d0
.usual: move.w  #1,(a0)+
        dbra    d0,.usual
        move.w  #2,(a0)                 ; coordinates are pixels
        move.l  #V_OPNVWK,d0
        bsr     vdi
        clr.w   intin
        move.l  #VSF_COLOR,d0
        bsr     vdi

        lea     about,a3
        bsr     fix
        lea     menu,a3
        bsr     fix
        moveq   #1,d1
        move.l  #MENU_BAR,d0
        bsr     aesWith
        moveq   #ARROW,d1
        bsr     mouse

        move.l  #WF_WORKXYWH,intin      ; of the desk
        move.l  #WIND_GET,d0
        bsr     aes
        move.l  intout+2,intin+2
        move.l  intout+6,intin+6
        moveq   #NAME_AND_CLOSER,d1
        move.l  #WIND_CREATE,d0
        bsr     aesWith
        move.w  d0,d7                   ; the window
        bmi     leave
        movem.l intin+2,d3-d4
        move.w  #WF_NAME,intin+2
        move.l  #title,intin+4
        move.l  #WIND_SET,d0
        bsr     window
        movem.l d3-d4,intin+2
        move.l  #WIND_OPEN,d0
        bsr     window

wait:   move.l  #message,addrin
        move.w  #1,intin+2              ; one click
        move.l  #$10001,intin+4         ; of the left button, down
        moveq   #MU_BUTTON+MU_MESAG,d1
        move.l  #EVNT_MULTI,d0
        bsr     aesWith
        pea     wait
        andi.w  #MU_MESAG,d0
        beq     stroke
        move.w  message,d0
        cmpi.w  #WM_REDRAW,d0
        beq     redraw
        cmpi.w  #WM_CLOSED,d0
        beq     quit
        cmpi.w  #MN_SELECTED,d0
        beq     choose
        cmpi.w  #WM_TOPPED,d0
        bne     done
        move.w  #WF_TOP,intin+2
        move.l  #WIND_SET,d0
window: move.w  d7,d1
        bra     aesWith

choose: move.l  #menu,addrin
        move.w  #1,intin+2
        move.w  message+6,d1
        move.l  #MENU_TNORMAL,d0
        bsr     aesWith
        move.w  message+8,d0
        cmpi.w  #ABOUT,d0
        beq     explain
        cmpi.w  #QUIT,d0
        beq     quit
        move.l  a5,a6                   ; Clear

redraw: moveq   #BEG_UPDATE,d1
        bsr     update
        move.w  #M_OFF,d1
        bsr     mouse
        moveq   #WF_FIRSTXYWH,d1
.part:  bsr     clip
        beq     .end
        move.l  #VR_RECFL,d0
        bsr     vdi
        move.l  a5,a3
.line:  moveq   #WF_NEXTXYWH,d1
        cmp.l   a6,a3
        beq     .part
        bsr     line
        bra     .line
.end:   move.w  #M_ON,d1
        bsr     mouse
        moveq   #END_UPDATE,d1
update: move.l  #WIND_UPDATE,d0
        bra     aesWith

; Follows the mouse from where it was pressed until it is let go.
stroke: move.l  intout+2,d3
        moveq   #BEG_MCTRL,d1
        bsr     update
        moveq   #WF_WORKXYWH,d1
        bsr     clip
.look:  move.l  #GRAF_MKSTATE,d0
        bsr     aes
        moveq   #END_MCTRL,d1
        btst    #0,intout+7
        beq     update
        move.l  intout+2,d4
        cmp.l   d3,d4
        beq     .look
        cmp.l   #stack+MOST_LINES*LINE_BYTES,a6
        beq     .look
        move.l  a6,a3
        move.l  d3,(a6)+
        move.l  d4,(a6)+
        move.l  d4,d3
        move.w  #M_OFF,d1
        bsr     mouse
        bsr     line
        move.w  #M_ON,d1
        bsr     mouse
        bra     .look

; Draws the line at a3, and steps to the next.
line:   move.l  (a3)+,ptsin
        move.l  (a3)+,ptsin+4
        move.l  #V_PLINE,d0
        bra     vdi

; Clips to the window's rectangle d1, whose corners stay in ptsin. Sets Z if that is empty.
clip:   move.w  d1,intin+2
        move.l  #WIND_GET,d0
        bsr     window
        move.l  intout+6,d0
        beq     done
        move.l  intout+2,ptsin
        add.l   intout+2,d0
        subi.l  #$10001,d0
        move.l  d0,ptsin+4
        move.w  #1,intin
        move.l  #VS_CLIP,d0
        bsr     vdi
        moveq   #1,d0
done:   rts

mouse:  move.l  #GRAF_MOUSE,d0
        bra     aesWith

explain:
        moveq   #BEG_UPDATE,d1
        bsr     update
        move.l  #about,addrin
        move.l  #FORM_CENTER,d0
        bsr     aes
        movem.l intout+2,d3-d4
        moveq   #FMD_START,d1
        bsr     .dial
        move.l  #8,intin                ; from the root, eight levels deep
        movem.l d3-d4,intin+4
        move.l  #OBJC_DRAW,d0
        bsr     aes
        moveq   #0,d1
        move.l  #FORM_DO,d0
        bsr     aesWith
        clr.w   aboutButton+10          ; its state
        moveq   #FMD_FINISH,d1
        bsr     .dial
        moveq   #END_UPDATE,d1
        bra     update
.dial:  movem.l d3-d4,intin+10
        move.l  #FORM_DIAL,d0
        bra     aesWith

quit:   move.l  #WIND_CLOSE,d0
        bsr     window
        move.l  #WIND_DELETE,d0
        bsr     window
leave:  move.l  #menu,addrin
        moveq   #0,d1
        move.l  #MENU_BAR,d0
        bsr     aesWith
        move.l  #V_CLSVWK,d0
        bsr     vdi
        move.l  #APPL_EXIT,d0
        bsr     aes
        clr.w   -(sp)                   ; Pterm0
        trap    #1

; Turns the places in the tree at a3 from characters into pixels.
fix:    move.l  a3,addrin
        moveq   #0,d3
.next:  move.w  d3,d1
        move.l  #RSRC_OBFIX,d0
        bsr     aesWith
        addq.w  #1,d3
        moveq   #LAST_OBJECT,d0
        and.w   8(a3),d0
        lea     OBJECT_BYTES(a3),a3
        beq     .next
        rts

BOX     equ 20
IBOX    equ 25
BUTTON  equ 26
STRING  equ 28
TITLE   equ 32
ABOUT   equ 7
QUIT    equ 17

; An object is its next, head, tail, type, flags and state; its spec; and its x, y, width and height.
menu:   dc.w    -1,1,5,IBOX,0,0
        dc.l    0
        dc.w    0,0,80,25
        dc.w    5,2,2,BOX,0,0
        dc.l    $1100
        dc.w    0,0,80,$201
        dc.w    1,3,4,IBOX,0,0
        dc.l    0
        dc.w    2,0,12,$301
        dc.w    4,-1,-1,TITLE,0,0
        dc.l    desk
        dc.w    0,0,6,$301
        dc.w    2,-1,-1,TITLE,0,0
        dc.l    file
        dc.w    6,0,6,$301
        dc.w    0,6,15,IBOX,0,0
        dc.l    0
        dc.w    0,$301,80,19
        dc.w    15,7,14,BOX,0,0
        dc.l    $ff1100
        dc.w    2,0,20,8
        dc.w    8,-1,-1,STRING,0,0
        dc.l    aboutItem
        dc.w    0,0,20,1
        dc.w    9,-1,-1,STRING,0,8
        dc.l    rule
        dc.w    0,1,20,1
        dc.w    10,-1,-1,STRING,0,0
        dc.l    slot
        dc.w    0,2,20,1
        dc.w    11,-1,-1,STRING,0,0
        dc.l    slot
        dc.w    0,3,20,1
        dc.w    12,-1,-1,STRING,0,0
        dc.l    slot
        dc.w    0,4,20,1
        dc.w    13,-1,-1,STRING,0,0
        dc.l    slot
        dc.w    0,5,20,1
        dc.w    14,-1,-1,STRING,0,0
        dc.l    slot
        dc.w    0,6,20,1
        dc.w    6,-1,-1,STRING,0,0
        dc.l    slot
        dc.w    0,7,20,1
        dc.w    5,16,17,BOX,0,0
        dc.l    $ff1100
        dc.w    8,0,10,2
        dc.w    17,-1,-1,STRING,0,0
        dc.l    clearItem
        dc.w    0,0,10,1
        dc.w    15,-1,-1,STRING,LAST_OBJECT,0
        dc.l    quitItem
        dc.w    0,1,10,1

about:  dc.w    -1,1,3,BOX,0,$10
        dc.l    $21100
        dc.w    0,0,32,8
        dc.w    2,-1,-1,STRING,0,0
        dc.l    title
        dc.w    12,1,8,1
        dc.w    3,-1,-1,STRING,0,0
        dc.l    hint
        dc.w    2,3,28,1
aboutButton:
        dc.w    0,-1,-1,BUTTON,LAST_OBJECT+7,0
        dc.l    ok
        dc.w    12,6,8,1

title:     dc.b " Sketch ",0
desk:      dc.b " Desk ",0
file:      dc.b " File ",0
aboutItem: dc.b "  About Sketch...",0
rule:      dc.b "--------------------",0
slot:      dc.b "                    ",0
clearItem: dc.b "  Clear",0
quitItem:  dc.b "  Quit",0
hint:      dc.b "Hold the button down to draw",0
ok:        dc.b "OK",0
        even
